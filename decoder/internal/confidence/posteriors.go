package confidence

import (
	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/lattice"
	"github.com/harken-speech/harken/decoder/internal/meaning"
)

// withoutLattice caps a posterior that is 1 only because there was no lattice to find other sentences in.
const withoutLattice = 0.95

// posteriors say how the best path stands against the other sentences of the grammar.
// They say nothing of whether any of them was spoken.
type posteriors struct {
	// lattice is nil if there is none.
	lattice *lattice.Lattice
	// meaning is the share of the sentences with the best one's intent and slots.
	meaning float32
	// missed is the best path's share, if the lattice had to be mended to hold it.
	missed float32

	// fillings add up the sentences with each slot and value, which come best first. Those that find no room count for 0.
	fillings []filling
	total    float64
}

type filling struct {
	key    uint64
	weight float64
}

func newPosteriors(arena *alloc.Arena, words int) posteriors {
	return posteriors{fillings: alloc.Make[filling](arena, 2*words)}
}

func (p *posteriors) reset() { *p = posteriors{meaning: withoutLattice, fillings: p.fillings[:0]} }

// add counts a sentence that has a filling.
func (p *posteriors) add(key uint64, weight float64) {
	if known := p.find(key); known != nil {
		known.weight += weight
	} else if len(p.fillings) < cap(p.fillings) {
		p.fillings = append(p.fillings, filling{key, weight})
	}
}

func (p *posteriors) find(key uint64) *filling {
	for i := range p.fillings {
		if p.fillings[i].key == key {
			return &p.fillings[i]
		}
	}
	return nil
}

func (p *posteriors) ofSlot(slots []meaning.Slot, i int) float32 {
	if p.lattice == nil {
		return withoutLattice
	}
	if known := p.find(fillingKey(slots, i)); known != nil {
		return float32(known.weight / p.total)
	}
	return 0
}

func (p *posteriors) ofWord(spelling int32, word hypothesis.Word, budget *bound.Budget) float32 {
	switch {
	case p.lattice == nil:
		return withoutLattice
	case spelling == bundle.None:
		return 1
	}
	return p.lattice.WordPosterior(spelling, word.First, word.Last, budget)
}
