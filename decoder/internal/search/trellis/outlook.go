package trellis

import (
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// An Outlook is enough of a state to bound the cost of its successors without making them.
type Outlook struct {
	State searchgraph.State
	// Follows has a bit for each phone that can come next, and LeastMove is the grammar's cost of the cheapest.
	Follows   uint64
	LeastMove float32

	phone   uint8
	between bool
}

// Outlook takes any state but the Tail and the Goal.
func (t *Trellis) Outlook(state searchgraph.State) Outlook {
	place, between := t.graph.Place(state)
	o := Outlook{State: state, LeastMove: Infinity, phone: place.Phone, between: between}
	whole := endsSentence(state, place, between)
	for _, move := range t.graph.Moves(state, between, t.fillerCost(state, whole, t.insertionPenalty(state, between, whole)), t.moves[:0]) {
		t.Charge(1)
		o.Follows |= 1 << move.Phone
		o.LeastMove = min(o.LeastMove, move.Cost)
	}
	return o
}

// LeastStay is a lower bound on the cost of passing a segment without beginning a phone.
func (t *Trellis) LeastStay(o *Outlook, s *segment.Segment) float32 {
	cost := t.stayCost(o.State, o.phone, o.between, s)
	if o.between {
		return min(cost, t.OutsideCost(s))
	}
	return cost
}
