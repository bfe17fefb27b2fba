package trellis

import (
	"math"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// These serve a pass that keeps its words in a lattice, and not in the History.

// TakeWord stands in for Settle. It returns the word, never a filler, that the node has just finished.
func (t *Trellis) TakeWord(node *Node) (hypothesis.Word, bool) {
	word, ends := t.newWord(node)
	node.fresh = false
	return word, ends && word.Token != bundle.None
}

// BetweenWords reports whether a word can begin from a state.
func (t *Trellis) BetweenWords(state searchgraph.State) bool {
	if state >= Tail {
		return false
	}
	_, between := t.graph.Place(state)
	return between
}

// EntersPhone reports whether a successor has begun a phone of a word.
func (n *Node) EntersPhone() bool { return n.fresh && !n.State.InFiller() }

// Future returns a hash that is equal for states from which the same words begin at the same costs, but for a segment's
// Again. That is paid for the phone repeated, if one of those words begins with the state's own; otherwise repeated is 0.
func (t *Trellis) Future(state searchgraph.State) (future uint64, repeated uint8) {
	place, between := t.graph.Place(state)
	future = uint64(math.Float32bits(t.insertionPenalty(state, between, endsSentence(state, place, between)))) * 0x94d049bb133111eb
	if context, ok := t.graph.Context(state); ok {
		return (future ^ context ^ context>>32) * 0xbf58476d1ce4e5b9, place.Phone
	}
	all := t.graph.GrammarMoves(state, t.moves[:0])
	for _, move := range all {
		if move.Phone == place.Phone {
			repeated = move.Phone
		}
		future = (future ^ uint64(move.To)) * 0x9e3779b97f4a7c15
		future = (future ^ future>>32 ^ uint64(math.Float32bits(move.Cost))) * 0xbf58476d1ce4e5b9
	}
	t.Charge(len(all))
	return future, repeated
}

// GrammarCost returns the grammar's part in the cost of going from a node to its successor.
func (t *Trellis) GrammarCost(from, to *Node, s *segment.Segment) float32 {
	switch {
	case to.EntersPhone():
		last, between := t.graph.Place(from.State)
		place, _ := t.graph.Place(to.State)
		sound := s.StartAfter(last.Phone, place.Phone) + placeCost(from.State, between, s) + s.StressCosts()[place.Stress]
		return max(0, to.Cost-from.Cost-t.insertionPenalty(from.State, between, endsSentence(from.State, last, between))-sound)
	case from.State < Tail && to.FinalToken() != bundle.None:
		place, _ := t.graph.Place(from.State)
		return place.FinalCost
	}
	return 0
}
