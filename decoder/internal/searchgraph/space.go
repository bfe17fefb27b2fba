package searchgraph

import "github.com/harken-speech/harken/decoder/bundle"

// A State names a place in a Graph. Its low StateBits are a state of the space. The start is 0.
type State uint64

// StateBits leaves the top byte of a State to the fillers. Its two highest values are not used.
const StateBits = 56

// Hash spreads states, whose low bits are often consecutive, and alike in each grammar of a union.
func (s State) Hash() uint32 {
	return uint32(uint64(s)*0x9e3779b97f4a7c15>>32) + uint32(s.page())*0x85ebca6b
}

// A Move begins a phone, at a cost that is not below 0.
type Move struct {
	To     State
	Cost   float32
	Phone  uint8
	Stress bundle.Stress
}

// A Place describes a State, in the terms of bundle.State.
type Place struct {
	Token, FinalToken int32
	FinalCost         float32
	Phone             uint8
	Stress            bundle.Stress
}

// A space is a graph of phones, stored or computed. It allocates nothing.
type space interface {
	Place(State) Place
	// Moves appends at most FanOut moves.
	Moves(from State, to []Move) []Move
	FanOut() int
	// Size is the number of states, or a bound on it.
	Size() int
}

// A storedSpace is a compiled grammar, with every state spelled out.
type storedSpace struct {
	states []bundle.State
	arcs   []bundle.Arc
	fanOut int
}

func newStoredSpace(graph *bundle.Graph) storedSpace {
	g := storedSpace{states: graph.States, arcs: graph.Arcs}
	for i := range graph.States {
		g.fanOut = max(g.fanOut, int(graph.States[i].ArcCount))
	}
	return g
}

func (g *storedSpace) FanOut() int { return g.fanOut }
func (g *storedSpace) Size() int   { return len(g.states) }

func (g *storedSpace) Place(at State) Place {
	state := &g.states[at]
	return Place{Token: state.Token, FinalToken: state.FinalToken, FinalCost: state.FinalCost, Phone: state.Phone, Stress: state.Stress}
}

func (g *storedSpace) Moves(from State, to []Move) []Move {
	state := &g.states[from]
	for _, arc := range g.arcs[state.FirstArc:][:state.ArcCount] {
		to = append(to, Move{To: State(arc.To), Cost: arc.Cost, Phone: g.states[arc.To].Phone, Stress: g.states[arc.To].Stress})
	}
	return to
}
