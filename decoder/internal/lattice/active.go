package lattice

import (
	"math"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
)

// A path is the best way to one state in one context. It has left a node of the lattice, and not yet come to the next.
type path struct {
	trellis.Node
	// context keeps paths in one state apart: it stands for the node left, or for the word before.
	context uint64
	// future and repeated are Trellis.Future, once the word has ended.
	future uint64
	from   int32
	// entry is the cost on leaving from, and grammar the grammar's part in what has been added since.
	entry, grammar float32
	// The word, once it has ended.
	token, last      int32
	inWord           float32
	phones, repeated uint8
}

func (p *path) key() uint64 { return Mix(p.context, uint64(p.State)) }

// An activeList holds the paths at one boundary.
type activeList struct {
	paths        []path
	index        table
	width        int
	beam         float32
	best, cutoff float32
}

func newActiveList(arena *alloc.Arena, width int, beam float32) activeList {
	return activeList{paths: alloc.Make[path](arena, 2*width), index: newTable(arena, 2*width), beam: beam}
}

func (a *activeList) reset(width int) {
	a.paths, a.width, a.best, a.cutoff = a.paths[:0], width, trellis.Infinity, math.MaxFloat32
	a.index.reset()
}

// place returns where to write a path, or nil if it is not wanted.
func (a *activeList) place(context uint64, node *trellis.Node, budget *bound.Budget) *path {
	if len(a.paths) == cap(a.paths) {
		a.narrow(budget)
		a.index.reset()
		for i := range a.paths {
			a.index.claim(a.paths[i].key(), i)
		}
	}
	if node.Cost > a.cutoff {
		return nil
	}
	at, known := a.index.claim(Mix(context, uint64(node.State)), len(a.paths))
	if !known {
		a.paths = a.paths[:at+1]
	} else if a.paths[at].Cost <= node.Cost {
		return nil
	}
	a.best, a.cutoff = min(a.best, node.Cost), min(a.cutoff, node.Cost+a.beam)
	return &a.paths[at]
}

// narrow prunes by the beam and by histogram, and puts the best path first. The index is then stale.
func (a *activeList) narrow(budget *bound.Budget) {
	const bins = 64
	*budget -= bound.Budget(2 * len(a.paths))
	var counts [bins + 1]int
	perCost := bins / a.beam
	bin := func(p *path) int { return int(min(bins, (p.Cost-a.best)*perCost)) }
	best := 0
	for i := range a.paths {
		if p := &a.paths[i]; p.Cost <= a.cutoff {
			counts[bin(p)]++
			if p.Cost == a.best {
				best = i
			}
		}
	}
	if best > 0 {
		a.paths[0], a.paths[best] = a.paths[best], a.paths[0]
	}
	// Bins under the edge fit whole, and room is left for some of the edge's own.
	edge, room := 0, a.width
	for ; edge <= bins && counts[edge] < room; edge++ {
		room -= counts[edge]
	}
	kept := 0
	for i := range a.paths {
		p := &a.paths[i]
		if p.Cost > a.cutoff {
			continue
		}
		if at := bin(p); at > edge || at == edge && room == 0 {
			continue
		} else if at == edge {
			room--
		}
		if kept != i {
			a.paths[kept] = *p
		}
		kept++
	}
	a.paths, a.cutoff = a.paths[:kept], min(a.cutoff, a.best+float32(edge+1)/perCost)
}
