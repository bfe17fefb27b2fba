package beam

import (
	"math/bits"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// A Grouping divides the phones among groups, each a set with a bit for each phone.
type Grouping []uint64

// outlookStates is the size of the cache of outlooks; a power of two.
const outlookStates = 512

type cachedOutlook struct {
	trellis.Outlook
	known bool
}

// passes are the coarse passes of Gosztolya and Kocsor's multi-pass search. Each tries the nodes of a
// boundary against the next segment, telling only groups of phones apart, and so discards some cheaply.
type passes struct {
	groupings  []Grouping // the coarsest first
	phones     int
	outlooks   []cachedOutlook
	groupCosts [segment.MaxPhones]float32
}

func newPasses(arena *alloc.Arena, groupings []Grouping) passes {
	p := passes{groupings: groupings, phones: 1}
	if len(groupings) > 0 {
		p.phones = 0
		for _, group := range groupings[0] {
			p.phones += bits.OnesCount64(group)
		}
		p.outlooks = alloc.Make[cachedOutlook](arena, outlookStates)
	}
	return p
}

// stack is how many nodes enter a pass, if the last pass is to have size of them.
func (p *passes) stack(pass, size int) int { return size << (len(p.groupings) - pass) }

// affordable returns the largest last stack for which all the passes fit in these frames.
func (p *passes) affordable(frames, budget int) int {
	if len(p.groupings) == 0 {
		return frames * budget
	}
	// As in the paper, trying a node against n groups counts as n/phones of expanding it.
	each := p.phones
	for pass, groups := range p.groupings {
		each += p.stack(pass, 1) * len(groups)
	}
	// A frame can leave a fraction of an expansion unspent.
	return max(1, frames*(budget-1)*p.phones/each)
}

// hear gives each group the cost of its likeliest phone, so that a pass never overestimates.
func (p *passes) hear(pass int, s *segment.Segment) {
	for i, group := range p.groupings[pass] {
		cost := trellis.Infinity
		for ; group != 0; group &= group - 1 {
			cost = min(cost, s.Start.Of(uint8(bits.TrailingZeros64(group))))
		}
		p.groupCosts[i] = cost
	}
}

// estimate is a lower bound on the cost of the node's successors.
func (p *passes) estimate(pass int, t *trellis.Trellis, node *trellis.Node, s *segment.Segment) float32 {
	if node.State == trellis.Tail {
		return node.Cost + t.OutsideCost(s)
	}
	o := p.outlook(t, node.State)
	cost := t.LeastStay(o, s)
	for i, group := range p.groupings[pass] {
		if start := o.LeastMove + p.groupCosts[i]; group&o.Follows != 0 && start < cost {
			cost = start
		}
	}
	return node.Cost + cost
}

func (p *passes) outlook(t *trellis.Trellis, state searchgraph.State) *trellis.Outlook {
	o := &p.outlooks[state.Hash()&(outlookStates-1)]
	if !o.known || o.State != state {
		*o = cachedOutlook{t.Outlook(state), true}
	}
	return &o.Outlook
}
