package searchgraph

import (
	"math/rand/v2"
	"testing"

	"github.com/harken-speech/harken/decoder/bundle"
)

// reachable are the states that one arc or more lead to.
func reachable(graph *bundle.Graph, from uint32, found map[uint32]bool) map[uint32]bool {
	state := graph.States[from]
	for _, arc := range graph.Arcs[state.FirstArc:][:state.ArcCount] {
		if !found[arc.To] {
			found[arc.To] = true
			reachable(graph, arc.To, found)
		}
	}
	return found
}

func TestLoopStatesAreThoseThatAPathComesBackTo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		graph := &bundle.Graph{States: make([]bundle.State, 1+random.IntN(40))}
		for i := range graph.States {
			graph.States[i] = bundle.State{FirstArc: uint32(len(graph.Arcs)), ArcCount: random.Uint32N(4)}
			for range graph.States[i].ArcCount {
				graph.Arcs = append(graph.Arcs, bundle.Arc{To: random.Uint32N(uint32(len(graph.States)))})
			}
		}
		loops, used := loopStates(graph), reachable(graph, 0, map[uint32]bool{})
		for state := range uint32(len(graph.States)) {
			if want := used[state] && reachable(graph, state, map[uint32]bool{})[state]; loops.has(State(state)) != want {
				t.Fatalf("state %d of %+v: want %v", state, graph, want)
			}
		}
	}
}
