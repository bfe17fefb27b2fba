package beam

import (
	"math"

	"github.com/harken-speech/harken/decoder/internal/segment"
)

// An Aggregation is the operator that makes a path's cost from those of its segments. Each is a
// root-power sum; the final root changes no ranking and is left out, so that paths still recombine.
type Aggregation uint8

// The operators.
const (
	Sum     Aggregation = iota // the product of the probabilities
	Squares                    // one bad phone counts for more than several doubtful ones
	Roots                      // one bad phone is forgiven
)

// aggregationPivot is the cost that every operator leaves as it is, which keeps the grammar's costs in scale.
const aggregationPivot = 4

func (a Aggregation) apply(s *segment.Segment) {
	if a == Sum {
		return
	}
	for phone := range uint8(segment.MaxPhones) {
		s.Start.Set(phone, a.term(s.Start.Of(phone)))
		s.Stay.Set(phone, a.term(s.Stay.Of(phone)))
	}
}

func (a Aggregation) term(cost float32) float32 {
	if a == Squares {
		return cost * cost / aggregationPivot
	}
	return float32(math.Sqrt(float64(cost * aggregationPivot)))
}
