// Package trellis is what all searches share. A node is a state of the search graph at a boundary between
// segments. The Trellis gives a node's successors and their costs, and keeps the words of the paths.
// A Search is one order of visiting it.
package trellis

import (
	"math"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// The trellis adds two states to every search graph.
const (
	// Tail absorbs whatever follows a whole sentence.
	Tail searchgraph.State = 0xfe << searchgraph.StateBits
	// Goal is the only state after the End segment.
	Goal searchgraph.State = 0xff << searchgraph.StateBits
)

// Infinity is the cost of no path.
var Infinity = float32(math.Inf(1))

// A Node is the best known path to one state at one boundary.
type Node struct {
	State       searchgraph.State
	Cost        float32 // g
	Backpointer Backpointer
	// LastPhone is the step, from the trellis's origin, at which the latest phone began.
	LastPhone int32

	mark       int32   // in a word, the step of its first phone; in Tail and Goal, the final token, or the state of an unfinished path
	wordBefore float32 // the cost before this word
	phones     uint8   // of this word so far
	fresh      bool    // the phone began in the segment just passed
	progress   hypothesis.Progress
	// Closed is for the search's own use; successors have it false.
	Closed bool
}

// BeganPhone reports whether a successor began a phone, of a word or of a filler.
func (n *Node) BeganPhone() bool { return n.fresh }

// A Trellis serves one search, through one utterance at a time.
type Trellis struct {
	History
	graph      searchgraph.Graph
	costs      Costs
	origin     int64
	moves      []searchgraph.Move
	successors []Node
}

// New has room for graphs of this fan-out, and for this many words on all live paths together.
func New(arena *alloc.Arena, costs Costs, fanOut, words int) *Trellis {
	return &Trellis{
		History:    newHistory(arena, words),
		costs:      costs,
		moves:      alloc.Make[searchgraph.Move](arena, fanOut),
		successors: alloc.Make[Node](arena, fanOut+2),
	}
}

// Reset forgets every path. Steps will count from origin.
func (t *Trellis) Reset(graph *searchgraph.Graph, origin int64) {
	t.graph, t.origin = *graph, origin
	t.pool.Reset()
}

// Start returns the node at the first boundary.
func (t *Trellis) Start() Node { return Node{Backpointer: noWords} }

// OutsideCost is what a segment costs a path that has not begun, or has ended.
func (t *Trellis) OutsideCost(s *segment.Segment) float32 {
	return s.NoiseCost(t.costs.Outside)
}

// Progress says how far a node's path has come. At the Goal, it is how the path ended.
func (t *Trellis) Progress(node *Node) hypothesis.Progress {
	if node.State >= Tail {
		return node.progress
	}
	place, between := t.graph.Place(node.State)
	switch {
	case !node.State.Begun():
		return hypothesis.Nothing
	case !between || place.FinalToken == bundle.None:
		return hypothesis.Unfinished
	}
	return t.wholeProgress(node.State)
}

func (t *Trellis) wholeProgress(final searchgraph.State) hypothesis.Progress {
	if t.graph.GoesOn(final) {
		return hypothesis.MayGoOn
	}
	return hypothesis.Finished
}

// FinalToken returns the token that ends the sentence of a path at the Goal, or bundle.None.
func (n *Node) FinalToken() int32 {
	if n.State >= Tail && n.progress.Whole() {
		return n.mark
	}
	return bundle.None
}

// ClosingToken returns the token that would end a node's sentence, or bundle.None if that is not whole.
func (t *Trellis) ClosingToken(node *Node) int32 {
	if node.State >= Tail {
		return node.FinalToken()
	}
	if place, between := t.graph.Place(node.State); endsSentence(node.State, place, between) {
		return place.FinalToken
	}
	return bundle.None
}

// Complete is Graph.Complete for a path that came to the Goal unfinished, in the graph of its own grammar. For any other it gives no tokens.
func (t *Trellis) Complete(node *Node, owner *searchgraph.Graph, tokens []int32) (_ []int32, tried int) {
	if node.State != Goal || node.progress != hypothesis.Unfinished {
		return tokens[:0], 0
	}
	return owner.Complete(searchgraph.State(node.mark), tokens, t.moves)
}

// Expand returns the successors, one segment on, of a settled node, leaving out those that
// cost more than limit. The one that stays in the node's state, if any, is first. They hold
// no Backpointer yet, and are valid until the next call.
func (t *Trellis) Expand(node *Node, s *segment.Segment, limit float32) []Node {
	successors := t.expand(node, s, limit)
	t.Charge(expansionWork + successorWork*len(successors))
	return successors
}

func (t *Trellis) expand(node *Node, s *segment.Segment, limit float32) []Node {
	out := t.successors[:0]
	next := *node
	next.Closed = false
	if node.State == Tail {
		if s.End {
			next.State = Goal
		} else {
			next.Cost += t.OutsideCost(s)
		}
		return within(out, &next, limit)
	}
	place, between := t.graph.Place(node.State)
	whole := endsSentence(node.State, place, between)
	if s.End {
		t.end(&next, place, between, whole)
		return within(out, &next, limit)
	}

	next.Cost += t.stayCost(node.State, place.Phone, between, s)
	out = within(out, &next, limit)
	// The tail is worth entering only where staying costs more.
	if cost := t.OutsideCost(s); whole && node.Cost+cost < next.Cost {
		next.State, next.Cost = Tail, node.Cost+cost+place.FinalCost
		next.mark, next.progress = place.FinalToken, t.wholeProgress(node.State)
		out = within(out, &next, limit)
	}

	next = *node
	next.LastPhone, next.fresh, next.Closed = int32(s.Step-t.origin), true, false
	penalty := t.insertionPenalty(node.State, between, whole)
	from := node.Cost + penalty
	if between {
		next.mark, next.wordBefore, next.phones = next.LastPhone, from, 0
	}
	next.phones = min(next.phones, math.MaxUint8-1) + 1
	moves := t.graph.Moves(node.State, between, t.fillerCost(node.State, whole, penalty), t.moves[:0])
	t.Charge(len(moves))
	from += placeCost(node.State, between, s)
	ofStress := s.StressCosts()
	for _, move := range moves {
		if cost := from + move.Cost + s.StartAfter(place.Phone, move.Phone) + ofStress[move.Stress]; cost <= limit {
			next.State, next.Cost = move.To, cost
			out = append(out, next)
		}
	}
	return out
}

// placeCost is that of a state's next phone, for its place in a word. A filler may be several words, and the graph does not say where they start.
func placeCost(state searchgraph.State, between bool, s *segment.Segment) float32 {
	if state.InFiller() && !between {
		return 0
	}
	return s.PlaceCost(between)
}

// endsSentence takes what Graph.Place returns for the state.
func endsSentence(state searchgraph.State, place searchgraph.Place, between bool) bool {
	return between && place.FinalToken != bundle.None && state.Begun()
}

// insertionPenalty is paid for a word that the sentence could do without.
func (t *Trellis) insertionPenalty(state searchgraph.State, between, whole bool) float32 {
	if !between {
		return 0
	}
	switch onward := t.graph.Onward(state); {
	case whole && onward.Words:
		return max(t.costs.Insertion*onward.Length, t.costs.Repeat)
	case onward.Loops:
		return t.costs.Repeat
	}
	return 0
}

// fillerCost makes one after a whole sentence about as cheap, with the insertion penalty, as one before it.
func (t *Trellis) fillerCost(state searchgraph.State, whole bool, penalty float32) float32 {
	if whole {
		return max(0, t.costs.FirstFiller-penalty)
	}
	return t.costs.OfFiller(state.Begun())
}

func within(nodes []Node, node *Node, limit float32) []Node {
	if node.Cost <= limit {
		return append(nodes, *node)
	}
	return nodes
}

func (t *Trellis) stayCost(state searchgraph.State, phone uint8, between bool, s *segment.Segment) float32 {
	switch {
	case state == 0:
		return t.OutsideCost(s)
	case !between && state.InFiller(): // An "um" may be as long as it likes.
		return s.Stay.Of(phone)
	case !between:
		return s.Stay.Of(phone) + t.costs.IdlePerMs*float32(s.IdleMs)
	}
	cost := min(s.Stay.Of(phone), t.costs.Between.Of(s))
	if s.IdleMs > 0 && state.Begun() && !t.graph.Holds(state) {
		cost += t.costs.IdlePerMs * float32(s.IdleMs) * t.graph.Onward(state).Length
	}
	return cost
}

// end takes a path to the Goal. Every path may end, at a price, so that the
// search never floods the trellis for a whole sentence that was not said.
func (t *Trellis) end(node *Node, place searchgraph.Place, between, whole bool) {
	switch {
	case whole:
		node.Cost += place.FinalCost
		node.mark, node.progress = place.FinalToken, t.wholeProgress(node.State)
	case !node.State.Begun():
		node.Cost += t.costs.Nothing
		node.progress = hypothesis.Nothing
	case between:
		node.Cost += t.costs.Unfinished
		node.progress = hypothesis.Unfinished
	default:
		node.Cost += t.costs.CutWord
		node.progress = hypothesis.Unfinished
	}
	if !whole {
		node.mark = int32(node.State)
	}
	node.State = Goal
}
