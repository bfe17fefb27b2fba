package track

import (
	"bytes"
	"math"
	"slices"

	"github.com/harken-speech/harken/decoder/internal/segment"
)

// A Step is the network's own word on one, blank or not.
type Step struct {
	// costs has each phone's, above that of the Likeliest, which may be the blank.
	costs []uint8
	summary
}

// A summary is all of a Step that has a fixed size.
type summary struct {
	Likeliest         uint8
	ownCost, levelDB  uint8
	wordStart, stress int8
}

// MostCost is where a phone's stops, since the network's smallest probabilities say nothing more.
const MostCost = 12

const costUnit = 1.0 / 16

// Cost is a phone's, above that of the likeliest.
func (s *Step) Cost(phone uint8) float32 { return float32(s.costs[phone]) * costUnit }

// Doubt is the cost of the likeliest phone.
func (s *Step) Doubt() float32 { return float32(s.ownCost) * doubtUnit }

// LikeliestPhone is Likeliest, but never the blank.
func (s *Step) LikeliestPhone() uint8 {
	if s.Likeliest != segment.Blank {
		return s.Likeliest
	}
	phones := s.costs[1:]
	return uint8(1 + bytes.IndexByte(phones, slices.Min(phones)))
}

// HasMarks reports that the latest step came with some.
func (t *Track) HasMarks() bool { return t.marked }

// Marks are the network's, up to about 8 each way.
func (s *Step) Marks() segment.Marks {
	return segment.Marks{WordStart: float32(s.wordStart) * costUnit, Stress: float32(s.stress) * costUnit}
}

func inMarkUnits(logOdds float32) int8 {
	return int8(min(inUnits(logOdds, costUnit), math.MaxInt8)) - int8(min(inUnits(-logOdds, costUnit), math.MaxInt8))
}

// AddStep takes each step's log posteriors, whatever their values, its level and its marks, in order.
func (t *Track) AddStep(logPosteriors []float32, levelDB float32, marks segment.Marks) {
	s, costs := &t.steps[t.heard%trackSteps], t.Step(t.heard).costs
	t.heard, t.marked = t.heard+1, marks != segment.Marks{}
	s.Likeliest, s.levelDB = segment.Blank, inUnits(levelDB, levelUnit)
	s.wordStart, s.stress = inMarkUnits(marks.WordStart), inMarkUnits(marks.Stress)
	best := float32(-MostCost)
	for phone, score := range logPosteriors {
		if score > best {
			s.Likeliest, best = uint8(phone), score
		}
	}
	s.ownCost = inUnits(-best, doubtUnit)
	for phone, score := range logPosteriors {
		costs[phone] = MostCost / costUnit
		if cost := best - score; cost < MostCost {
			costs[phone] = inUnits(cost, costUnit)
		}
	}
}

// Scored narrows the steps from one up to another to those that Step has.
func (t *Track) Scored(from, to int64) (int64, int64) {
	return max(from, t.heard-trackSteps, 0), min(to, t.heard)
}

// Step takes one that is Scored.
func (t *Track) Step(step int64) Step {
	at := int(step % trackSteps)
	return Step{t.costs[at*t.phones:][:t.phones], t.steps[at]}
}

// Louder counts the steps, from one up to another, that are over a level. Each counts in full from rangeDB over it.
func (t *Track) Louder(from, to int64, levelDB, rangeDB float32) (steps float32) {
	from, to = t.Scored(from, to)
	for step := from; step < to; step++ {
		if over := float32(t.steps[step%trackSteps].levelDB)*levelUnit - levelDB; over > 0 {
			steps += min(over/rangeDB, 1)
		}
	}
	return steps
}

// Quietest is the lowest mean level of so many steps together, from one up to another. It is infinite if too few are Scored.
func (t *Track) Quietest(from, to, steps int64) float32 {
	from, to = t.Scored(from, to)
	least, sum := float32(math.Inf(1)), 0
	for step := from; step < to; step++ {
		sum += int(t.steps[step%trackSteps].levelDB)
		if first := step + 1 - steps; first >= from {
			least = min(least, float32(sum)*levelUnit/float32(steps))
			sum -= int(t.steps[first%trackSteps].levelDB)
		}
	}
	return least
}
