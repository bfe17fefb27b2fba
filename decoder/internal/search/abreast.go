package search

import (
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
)

const (
	// A path is abreast of the best within abreastCost, which is more than the penalties that grammars differ by.
	abreastCost = 8
	// mostAbreast nodes are looked at.
	mostAbreast = 32
)

// abreast remembers that the words of the best path go on in another grammar, as "cancel" does in "cancel the tea".
// A pause soon puts that path too far behind to be seen.
type abreast struct {
	state searchgraph.State
	// lastWord is the step at which the best path's last word ended.
	lastWord int32
	nodes    []trellis.Node
}

// noteAbreast keeps a sentence of one grammar from counting as finished while another's may go on from it.
func (s *Search) noteAbreast(path *hypothesis.Path, best *trellis.Node, lastWord int32) {
	a := &s.abreast
	if a.lastWord != lastWord {
		a.state, a.lastWord = 0, lastWord
	}
	least := trellis.Infinity
	a.nodes = s.algorithm.Abreast(best.Cost+abreastCost, a.nodes[:0])
	for i := range a.nodes {
		if node := &a.nodes[i]; node.Cost < least && s.trellis.GoesOn(node.State) && s.graph.OwnerOfState(node.State) != s.owner {
			a.state, least = node.State, node.Cost
		}
	}
	if a.state == 0 {
		return
	}
	if path.Progress == hypothesis.Finished {
		path.Progress = hypothesis.MayGoOn
	}
	if best.State != trellis.Goal {
		path.Abreast = uint64(a.state)
	}
}
