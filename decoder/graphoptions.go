package decoder

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/lattice"
)

// GraphOptions shape the lattice, or word graph, that is listed as alternatives, kept or rescored. Zero is the default of each.
// Confidences have a lattice of their own, which only the Method "none" changes.
type GraphOptions struct {
	// Method is "pairs" (also ""), which keeps the best boundary for each pair of words;
	// "network", which keeps every one; or "none", which makes no lattice.
	Method string
	// Depth is the lattice beam: how much more than the best sentence a sentence may cost and be in the graph.
	Depth float32
	// Width is the most paths followed at once, and Links the most words held.
	Width, Links int
	// Keep makes the graph ready for Decoder.WordGraph.
	Keep bool
}

// The lattice that only confidences need, and the one that is listed, kept or rescored.
var (
	narrowLattice = GraphOptions{Depth: 12, Width: 32, Links: 320}
	wideLattice   = GraphOptions{Depth: 30, Width: 256, Links: 8192}
)

// So many segments can wait for each. The search waits for the narrow one, but the wide one is given up.
const narrowBacklog, wideBacklog = 16, 32

var latticeMethods = map[string]lattice.Method{"pairs": lattice.Pairs, "network": lattice.Network, "none": lattice.None}

// arcsPerWord keeps room for the longest utterance, and a few other words beside each of its own.
const arcsPerWord = 5

func (g GraphOptions) check(nBest int) error {
	switch _, known := latticeMethods[g.Method]; {
	case !known && g.Method != "":
		return fmt.Errorf("unknown graph method %q; choose from pairs, network, none", g.Method)
	case g.Method == "none" && (nBest > 1 || g.Keep):
		return errors.New("alternatives and word graphs need a graph method other than none")
	case g.Depth != 0 && !(g.Depth >= 1 && g.Depth <= 1000):
		return fmt.Errorf("graph depth is %.7g; it must be from 1 to 1000", g.Depth)
	case g.Width < 0 || g.Width > 1<<14:
		return fmt.Errorf("graph width is %d; it must be from 0 to %d", g.Width, 1<<14)
	case g.Links < 0 || g.Links > 1<<20:
		return fmt.Errorf("graph links is %d; it must be from 0 to %d", g.Links, 1<<20)
	}
	return nil
}

func (g GraphOptions) resolved(wide bool, maxWords int) GraphOptions {
	defaults := narrowLattice
	if wide {
		defaults = wideLattice
	}
	g.Method = cmp.Or(g.Method, "pairs")
	g.Depth, g.Width = cmp.Or(g.Depth, defaults.Depth), cmp.Or(g.Width, defaults.Width)
	// One boundary can add an arc for each path.
	g.Links = max(cmp.Or(g.Links, max(defaults.Links, arcsPerWord*maxWords)), 4*g.Width)
	return g
}

// forConfidence is the same whatever else is asked for, since the weights were fitted to it.
func (g GraphOptions) forConfidence(maxWords int) GraphOptions {
	narrow := GraphOptions{}.resolved(false, maxWords)
	if g.Method == "none" {
		narrow.Method = g.Method
	}
	return narrow
}

// lists reports that alternatives or a word graph are wanted.
func (o Options) lists() bool { return o.NBest > 1 || o.Graph.Keep }

func (o Options) wantsWideLattice(b *bundle.Bundle) bool {
	return o.NBest > 0 || o.Graph.Keep || rescores(b)
}

func rescores(b *bundle.Bundle) bool {
	return slices.ContainsFunc(b.Grammars, func(g bundle.Grammar) bool { return g.Rescore != nil })
}
