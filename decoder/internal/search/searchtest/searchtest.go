// Package searchtest has the graphs, segments and checks that the tests of every search share.
package searchtest

import (
	"math/rand/v2"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// Phones counts those of the graphs and segments here, with the blank.
const Phones = 6

// Fillers are two, of one phone and of two.
var Fillers = [][]uint8{{1}, {2, 3}}

// RandomGraph has cycles, dead ends and shared arc ranges. Each token is its state's number.
func RandomGraph(random *rand.Rand, states int) *bundle.Graph {
	graph := &bundle.Graph{}
	for i := range states {
		state := bundle.State{FirstArc: uint32(len(graph.Arcs)), ArcCount: uint32(random.IntN(4)), Token: bundle.None, FinalToken: bundle.None}
		if i == 0 {
			state.ArcCount++
		} else {
			state.Phone = uint8(1 + random.IntN(Phones-1))
		}
		if i > 0 && random.IntN(2) == 0 {
			state.Token = int32(i)
			if random.IntN(2) == 0 {
				state.FinalToken, state.FinalCost = int32(i), random.Float32()
			}
		}
		for range state.ArcCount {
			graph.Arcs = append(graph.Arcs, bundle.Arc{To: uint32(1 + random.IntN(states-1)), Cost: random.Float32()})
		}
		state.Stress = bundle.Stress(len(graph.States) % 3)
		graph.States = append(graph.States, state)
	}
	return graph
}

// RandomSegments ends with the End segment.
func RandomSegments(random *rand.Rand, count int) []segment.Segment {
	segments := make([]segment.Segment, count+1)
	for i := range count {
		s := &segments[i]
		s.Step, s.Speech = int64(i), random.IntN(3) > 0
		if !s.Speech && random.IntN(4) == 0 {
			s.IdleMs = segment.MostIdleMs
		}
		for phone := range Phones {
			s.Start.Set(uint8(phone), 4*random.Float32())
			if s.Speech {
				s.Stay.Set(uint8(phone), 5*random.Float32())
			}
		}
		if s.Speech {
			s.Marks = segment.Marks{WordStart: s.Stay.Of(1) - s.Stay.Of(2), Stress: s.Start.Of(1) - s.Start.Of(2)}
		}
	}
	segments[count].End = true
	return segments
}

// TwoWords takes any sequence of the one-phone words 1 and 2.
func TwoWords() *bundle.Graph {
	return &bundle.Graph{
		States: []bundle.State{
			{ArcCount: 2, Token: bundle.None, FinalToken: bundle.None},
			{ArcCount: 2, Phone: 1, Token: 1}, {ArcCount: 2, Phone: 2, Token: 2},
		},
		Arcs: []bundle.Arc{{To: 1}, {To: 2}},
	}
}

// Spoken has a clear segment for each phone, and then the End segment.
func Spoken(phones []int32) []segment.Segment {
	segments := make([]segment.Segment, len(phones)+1)
	for i, said := range phones {
		segments[i].Step, segments[i].Speech = int64(i), true
		for phone := range Phones {
			segments[i].Start.Set(uint8(phone), 9)
			segments[i].Stay.Set(uint8(phone), 9)
		}
		segments[i].Start[said] = 0
	}
	segments[len(phones)].End = true
	return segments
}
