package lattice

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
)

// Award gives a whole sentence to the first of a union's grammars in which the lattice has its words, even if they
// cost a little more there. The path keeps its times and costs. The work is at most two visits for each arc.
func (n *NBest) Award(path *hypothesis.Path, budget *bound.Budget) {
	if path.FirstToken == 0 || path.Overflowed || !path.Progress.Whole() {
		return
	}
	l := n.lattice
	words := path.Tokens(n.wanted)
	for i, token := range words {
		words[i] = path.Spelling(token)
	}
	// A node's number marks it as reached after so many words, in this call.
	mark := l.lastMark - 1
	l.lastMark -= int32(len(words)) + 1

	// The trail has an arc from the root, and then one for each word. Its last is the one being tried.
	trail := append(n.trail[:0], l.Nodes[root].first)
	for visits := 2 * len(l.Arcs); visits > 0 && len(trail) > 0 && path.FirstToken > 0; visits-- {
		*budget--
		said := len(trail) - 1
		arc := &l.Arcs[trail[said]]
		switch to := &l.Nodes[arc.To]; {
		case said > 0 && (arc.Word != words[said-1] || arc.Token == bundle.None || arc.Token >= path.FirstToken):
		case said == len(words):
			if arc.To == l.Goal && arc.Progress.Whole() {
				l.relabel(path, trail[1:])
			}
		case to.first != none && to.number != mark-int32(said):
			to.number, trail = mark-int32(said), append(trail, to.first)
			continue
		}
		for len(trail) > 0 && l.Arcs[trail[len(trail)-1]].next == none {
			trail = trail[:len(trail)-1]
		}
		if last := len(trail) - 1; last >= 0 {
			trail[last] = l.Arcs[trail[last]].next
		}
	}
}

// relabel gives a path the tokens of an arc for each of its words.
func (l *Lattice) relabel(path *hypothesis.Path, arcs []int32) {
	end := &l.Arcs[arcs[len(arcs)-1]]
	for i := range path.Words {
		if word := &path.Words[i]; word.Token != bundle.None {
			word.Token, arcs = l.Arcs[arcs[0]].Token, arcs[1:]
		}
	}
	path.FinalToken, path.Progress = end.Final, min(path.Progress, end.Progress)
	l.Graph.Assign(path)
}
