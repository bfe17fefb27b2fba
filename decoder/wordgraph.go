package decoder

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/lattice"
)

// A WordGraph is a lattice: it holds the sentences near an utterance's best. Every path from the first node to the last is one.
type WordGraph struct {
	// TimesMs has each node's time, which is when the words that leave it begin.
	TimesMs []int64
	// Links go from a lower node to a higher one, and those into a node come before those out of it.
	Links []WordLink

	lattice *lattice.Lattice
}

// A WordLink is a word and any pause after it. Word is empty for what comes before a sentence.
type WordLink struct {
	From, To int
	Word     string
	// Acoustic and Language are the costs of the sound and of the grammar: weighted negative natural logarithms.
	Acoustic, Language float32
	Posterior          float32
	// Unfinished marks the last link of a path that is not a whole sentence.
	Unfinished bool
}

// WordGraph returns a copy of the last result's graph, for tools: it allocates. It is nil without
// Options.Graph.Keep, if the graph had to be given up, and once the next utterance has begun.
func (d *Decoder) WordGraph() *WordGraph {
	l := d.shownLattice().Lattice()
	if !d.options.Graph.Keep || l == nil {
		return nil
	}
	out := &WordGraph{lattice: l.Clone()}
	for _, node := range l.Nodes {
		out.TimesMs = append(out.TimesMs, d.clock().StartMs(l.Origin+int64(node.Step)))
	}
	for _, arc := range l.Arcs {
		next := WordLink{From: int(arc.From), To: int(arc.To), Acoustic: max(0, arc.Cost-arc.Grammar), Language: arc.Grammar,
			Posterior: min(arc.Posterior, 1), Unfinished: arc.To == l.Goal && !arc.Progress.Whole()}
		if arc.Word != bundle.None {
			owner, token := l.Graph.Owner(arc.Token)
			next.Word = owner.Grammar.Words[owner.Grammar.Tokens[token].Word]
		}
		out.Links = append(out.Links, next)
	}
	return out
}

// Extensions counts the times that the A* word network search, and the A* N-best search, extend a path by a word to find
// every sentence within depth of the best. The second is stopped, and complete is false, if it needs over mostPaths paths.
// The graph must have come from a Decoder.
func (g *WordGraph) Extensions(depth float32, mostPaths int) (network, nBest int, complete bool) {
	return g.lattice.Extensions(depth, max(2, mostPaths))
}
