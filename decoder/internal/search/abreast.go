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

// abreast remembers how the words of the best path go on, in its own grammar and in another, as "cancel"
// does in "cancel the tea". A pause soon puts those paths too far behind to be seen.
type abreast struct {
	own, other searchgraph.State
	// lastWord is the step at which the best path's last word ended.
	lastWord int32
	nodes    []trellis.Node
}

// Abreast returns nodes that are close behind the best path, with their costs above it. It needs the search
// to have caught up, and they are valid until the next Best.
func (s *Search) Abreast() []trellis.Node {
	nodes := s.findAbreast(0)
	for i := range nodes {
		nodes[i].Cost -= s.best.Cost
	}
	return nodes
}

// findAbreast leaves out the nodes whose latest phone began before a step.
func (s *Search) findAbreast(since int32) []trellis.Node {
	nodes := s.algorithm.Abreast(s.best.Cost+abreastCost, since, s.abreast.nodes[:0])
	s.trellis.Charge(2 * len(nodes))
	return nodes
}

// noteAbreast is for several grammars. A sentence of one must not count as finished while another's may go on
// from it, nor must its own optional ending be taken for the beginning of another's.
func (s *Search) noteAbreast(path *hypothesis.Path, best *trellis.Node, lastWord int32) {
	a := &s.abreast
	if a.lastWord != lastWord {
		a.own, a.other, a.lastWord = 0, 0, lastWord
	}
	ownCost, otherCost := trellis.Infinity, trellis.Infinity
	nodes := s.findAbreast(best.LastPhone)
	for i := range nodes {
		switch node := &nodes[i]; {
		case node.LastPhone != best.LastPhone || !s.graph.GoesOn(node.State):
		case s.graph.OwnerOfState(node.State) != s.owner:
			if node.Cost < otherCost {
				a.other, otherCost = node.State, node.Cost
			}
		case node.Cost < ownCost:
			a.own, ownCost = node.State, node.Cost
		}
	}
	if a.other != 0 && path.Progress == hypothesis.Finished {
		path.Progress = hypothesis.MayGoOn
	}
	if best.State != trellis.Goal {
		path.OwnWayOn, path.OtherWayOn = uint64(a.own), uint64(a.other)
	}
}
