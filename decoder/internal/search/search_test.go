package search

import (
	"slices"
	"testing"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/fixture"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/search/astar"
	"github.com/harken-speech/harken/decoder/internal/search/beam"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
)

var makers = map[string]func(*alloc.Arena, Settings) *Search{
	"astar":   func(a *alloc.Arena, s Settings) *Search { return NewAStar(a, s, astar.Defaults()) },
	"beam":    func(a *alloc.Arena, s Settings) *Search { return NewBeam(a, s, beam.Settings{Width: 64, Frames: 3}) },
	"viterbi": func(a *alloc.Arena, s Settings) *Search { return NewViterbi(a, s, 256) },
}

func TestEachAlgorithmHandsOnItsPathAndCountsItsWork(t *testing.T) {
	const origin = 20
	grammar := fixture.Grammar("order", "give me toast", "give me toast with jam")
	graph, err := searchgraph.New(&grammar)
	if err != nil {
		t.Fatal(err)
	}
	for name, build := range makers {
		s := alloc.Build(func(a *alloc.Arena) *Search {
			return build(a, Settings{Costs: trellis.DefaultCosts(), FanOut: graph.FanOut(), Words: 4, Budget: new(bound.Unlimited)})
		})
		hear := func(script string) (*hypothesis.Path, int64) {
			s.Reset(graph, origin, 0.3)
			expansions := 0
			for _, next := range fixture.Segments(fixture.Say(script)) {
				for s.Push(&next); !s.CaughtUp(); {
					expansions += s.Work(8)
				}
			}
			return s.Best(), int64(expansions)
		}
		if path, _ := hear("600 give me toast with jam"); !path.Overflowed {
			t.Errorf("%s: five words fitted in four: %+v", name, path)
		}
		path, expansions := hear("600 give me toast")
		if !slices.Equal(path.Tokens(nil), []int32{1, 2, 3}) || path.Overflowed || path.Progress != hypothesis.MayGoOn || path.FinalToken != 0 ||
			path.Grammar != &grammar || path.Origin != origin || path.Words[0].First != 0 || path.LastPhone != origin+8*3 {
			t.Errorf("%s: %+v", name, path)
		}
		if stats := s.Stats(); stats.Expansions != expansions || stats.MaxFrameExpansions == 0 {
			t.Errorf("%s: %+v after %d expansions", name, stats, expansions)
		}
		path, _ = hear("give me toast blah")
		if left := searchgraph.State(path.Left); !graph.GoesOn(left) || grammar.Graph.States[left].Token != 3 {
			t.Errorf("%s: a path that has left its sentence has lost the way on: %+v", name, path)
		}
	}
}
