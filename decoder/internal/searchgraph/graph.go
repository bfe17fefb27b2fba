// Package searchgraph gives the states and moves that the searches walk: a grammar's phones, stored
// or computed from an n-gram, with fillers between the words. It knows nothing of the sound.
package searchgraph

import (
	"errors"
	"math"

	"github.com/harken-speech/harken/decoder/bundle"
)

var infinity = float32(math.Inf(1))

const mostSize = math.MaxInt32

// A Graph is the search graph of one grammar, or that of a Union. Once in a Union, it serves one goroutine.
type Graph struct {
	// Grammar is the first that was named, if there are several.
	Grammar *bundle.Grammar

	space   space
	fillers fillers
	// These are nil for an n-gram, which has its own price for each word.
	endings     []uint8
	midSentence []bool
	loops       stateSet

	// Relate sets these: the first graph that has the same fillers, and the bundle's number for each word.
	fillerSet int
	spellings []int32

	// A union's graph has this and Grammar alone.
	union *Union
}

// New takes a valid grammar.
func New(grammar *bundle.Grammar) (*Graph, error) {
	fillers, ok := newFillers(grammar)
	if !ok {
		return nil, errors.New("the fillers have too many phones in all")
	}
	if grammar.NGram != nil {
		return &Graph{Grammar: grammar, space: newNGramSpace(&grammar.Graph, grammar.NGram), fillers: fillers}, nil
	}
	stored := newStoredSpace(&grammar.Graph)
	return &Graph{Grammar: grammar, space: &stored, fillers: fillers,
		endings: shortestEndings(&stored), midSentence: midSentenceTokens(grammar), loops: loopStates(&grammar.Graph)}, nil
}

// FanOut is the most moves that leave one state. For a union, Relate gives it and the Size.
func (g *Graph) FanOut() int { return max(g.space.FanOut()+g.fillers.firsts(), g.fillers.fanOut) + 1 }

// Size bounds the number of states, with the fillers and the two that a trellis adds.
func (g *Graph) Size() int {
	return int(min(int64(g.space.Size())*int64(len(g.fillers.nodes))+2, mostSize))
}

// States counts those of the grammar alone, and so says how wide a search must be. A menu's count only once:
// its model is sure enough that few copies of its tree are in play.
func (g *Graph) States() int {
	if g.Grammar.Menu != nil {
		return len(g.Grammar.Graph.States)
	}
	return g.space.Size()
}

// Place describes a state, and reports whether it lies between words.
func (g *Graph) Place(state State) (place Place, between bool) {
	if g.union != nil {
		return g.union.place(state)
	}
	place = g.space.Place(g.fillers.left(state))
	if state.InFiller() {
		filler := g.fillers.node(state)
		place.Phone, place.Stress = filler.phone, bundle.AnyStress
		if filler.place == bundle.TalkLeading {
			place.FinalToken = bundle.None
		}
		return place, filler.children == 0
	}
	return place, state == 0 || place.Token != bundle.None
}

// WordEnd reports whether a state is the last phone of a word, or of a filler, whose token is bundle.None.
func (g *Graph) WordEnd(state State) (token int32, ends bool) {
	if g.union != nil {
		return g.union.wordEnd(state)
	}
	if state.InFiller() {
		return bundle.None, g.fillers.node(state).children == 0
	}
	token = g.space.Place(state).Token
	return token, token != bundle.None
}

// Filler returns the place in its grammar's Fillers of one that has ended at a state, or else 0.
func (g *Graph) Filler(state State) uint16 {
	if g.union != nil {
		m := g.union.ofState(state)
		g, state = m.Graph, state-m.firstState
	}
	return g.fillers.node(state).filler
}

// GoesOn reports whether a word has ended at a state, and another can follow it, as one is taken to in an n-gram.
func (g *Graph) GoesOn(state State) bool {
	if !state.Begun() {
		return false
	}
	grammar := g.OwnerOfState(state).Grammar
	_, between := g.Place(state)
	return between && (grammar.NGram != nil || grammar.Graph.States[uint32(state)].ArcCount > 0)
}

// Context numbers a state of an n-gram that lies between words, alike for all from which the same words begin at the
// same costs. That saves making its many moves to compare them. It reports false for any other grammar, and at the start.
func (g *Graph) Context(state State) (context uint64, ok bool) {
	if !state.Begun() {
		return 0, false
	}
	owner := g.OwnerOfState(state)
	if owner.Grammar.NGram == nil {
		return 0, false
	}
	state = owner.fillers.left(state)
	node := &owner.Grammar.Graph.States[state&treeMask]
	return uint64(state&^treeMask)*0x9e3779b97f4a7c15 + uint64(node.FirstArc), true
}

// Moves appends those that leave a state. between is as Place gives it, and a filler costs fillerCost to begin.
func (g *Graph) Moves(state State, between bool, fillerCost float32, to []Move) []Move {
	if g.union != nil {
		return g.union.moves(state, between, fillerCost, to)
	}
	if state.InFiller() && !between {
		return g.fillers.moves(state, g.fillers.node(state), 0, to)
	}
	to = g.space.Moves(g.fillers.left(state), to)
	if between {
		return g.fillers.moves(state, &g.fillers.nodes[0], fillerCost, to)
	}
	return to
}

// GrammarMoves is Moves without the fillers.
func (g *Graph) GrammarMoves(state State, to []Move) []Move {
	if g.union != nil {
		return g.union.grammarMoves(state, to)
	}
	return g.space.Moves(g.fillers.left(state), to)
}
