package lattice

import (
	"math"
	"slices"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/bound"
)

// Clone copies a lattice out of the arena.
func (l *Lattice) Clone() *Lattice {
	clone := *l
	clone.Nodes, clone.Arcs = slices.Clone(l.Nodes), slices.Clone(l.Arcs)
	return &clone
}

// Extensions runs both A* searches with one beam on a finished lattice, and counts the partial paths that each
// extends by a word. The N-best search stops, incomplete, when it has mostPaths. It allocates.
func (l *Lattice) Extensions(beam float32, mostPaths int) (inNetwork, inNBest int, complete bool) {
	l = l.Clone()
	budget := bound.Budget(math.MaxInt)
	l.clearNodes(&budget)
	l.connect(&budget)
	words := network{stack: make(stack, len(l.Arcs)+1)}
	words.begin(l)
	words.search(l, beam, &budget)
	for paths := min(1024, mostPaths); ; paths = min(16*paths, mostPaths) {
		list := alloc.Build(func(arena *alloc.Arena) *NBest { return newNBest(arena, paths, 0, make(stack, paths)) })
		for list.reset(l, beam, &budget); !list.Done(); {
			budget = math.MaxInt
			list.Next(&budget)
		}
		if !list.full || paths == mostPaths {
			return words.extensions, list.extensions, !list.full
		}
	}
}
