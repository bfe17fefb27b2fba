package lattice

import (
	"slices"
	"testing"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/search"
)

func (p *puzzle) bestPath() *hypothesis.Path {
	settings := search.Settings{Costs: p.costs, FanOut: p.searched.FanOut(), Words: len(p.segments), Budget: new(bound.Unlimited)}
	s := alloc.Build(func(a *alloc.Arena) *search.Search { return search.NewViterbi(a, settings, p.searched.Size()) })
	s.Reset(p.searched, 0, 0)
	for i := range p.segments {
		s.Push(&p.segments[i])
		s.Work(1)
	}
	return s.Final()
}

func TestHoweverNarrowALatticeIsItHoldsTheBestPath(t *testing.T) {
	mended := map[int]int{}
	for seed := range uint64(200) {
		for _, width := range []int{1, 2, 512} {
			p, settings := newPuzzle(seed, 12), roomy()
			settings.Width, settings.Beam, settings.Words = width, 6, len(p.segments)
			b, best := p.newBuilder(settings), p.bestPath()
			b.best = nil
			for i := range p.segments {
				b.push(&p.segments[i])
				b.work(new(bound.Unlimited))
			}
			if b.finished() {
				t.Fatalf("seed %d: the lattice did not wait for the search", seed)
			}
			for b.best = best; !b.finished(); {
				b.work(new(bound.Budget(7)))
			}
			words := slices.DeleteFunc(slices.Clone(best.Words), func(w hypothesis.Word) bool { return w.Token < 0 })
			all, _ := p.list(b.result(), 2*sameCost, 4096)
			if want := p.reading(words, best.Progress); !slices.ContainsFunc(all, func(l listed) bool { return l.text == want && near(l.cost, best.Cost) }) {
				t.Fatalf("seed %d, width %d: %v lacks %q at %v", seed, width, all, want, best.Cost)
			}
			if b.result().Mended {
				mended[width]++
			}
		}
	}
	if mended[1] < 50 || mended[512] > 20 {
		t.Errorf("mended, by width: %v", mended)
	}
}
