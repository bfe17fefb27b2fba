package searchgraph

import (
	"math"

	"github.com/harken-speech/harken/decoder/bundle"
)

// A State of an n-gram is a context above a state of the lexicon tree. At a leaf it is the context
// after the word. Inside a word it is the longest context that has an entry for any word below,
// so the copies of the tree join as soon as their predecessors make no difference.
const (
	treeBits = 24
	treeMask = 1<<treeBits - 1
	// unpaid marks a state whose likeliest word costs nothing, as a word penalty below 0 can bring
	// about. What the other words cost then depends on the whole context, so the state keeps that.
	unpaid State = 1 << (StateBits - 1)
)

func inContext(context, node uint32) State { return State(context)<<treeBits | State(node) }

// A branch is a state of the tree. It and those below it are numbered up to, but not including, end.
type branch struct {
	end uint32
	// In the empty context: the stored cost of the likeliest word below, and the context after a leaf.
	least float32
	next  uint32
}

// An ngramSpace holds no copy of the tree: a copy exists only as the nodes that a search has in it.
// Each move pays what it adds to the cost of the likeliest word still possible (the look-ahead).
type ngramSpace struct {
	storedSpace
	model    *bundle.NGram
	branches []branch
	minima   rangeMinima
	size     int
	// The root's arcs lead to words and then to classes, whose states are numbered from firstClass.
	words, classes []bundle.Arc
	firstClass     uint32
	// memo is nil until a Union has the graph.
	memo *memo
}

// newNGramSpace searches a lexicon tree under a language model.
func newNGramSpace(tree *bundle.Graph, model *bundle.NGram) *ngramSpace {
	s := &ngramSpace{storedSpace: newStoredSpace(tree), model: model, minima: newRangeMinima(model.Entries)}
	s.splitRoot()
	last := s.firstClass - 1
	if len(s.classes) > 0 {
		last = s.classes[len(s.classes)-1].To
	}
	s.branches = make([]branch, last+1)
	for i := range s.branches {
		s.branches[i] = branch{end: uint32(i + 1), least: infinity}
	}
	for _, entry := range model.Entries[:model.Contexts[0].EntryCount] {
		s.branches[entry.Symbol].least, s.branches[entry.Symbol].next = entry.Cost, entry.Next
	}
	parents := make([]uint32, len(s.branches))
	for i := int(s.firstClass) - 1; i >= 0; i-- {
		if b := &s.branches[i]; s.states[i].Token == bundle.None {
			for _, arc := range s.children(uint32(i)) {
				b.end, b.least, parents[arc.To] = s.branches[arc.To].end, min(b.least, s.branches[arc.To].least), uint32(i)
			}
		}
	}
	s.size = s.count(parents)
	return s
}

// count adds up, for each context, the states on the way to its entries. It leaves out those that are unpaid.
func (s *ngramSpace) count(parents []uint32) int {
	total := int64(len(s.states)) + s.classStates()
	for _, context := range s.model.Contexts[1:] {
		previous := uint32(0)
		for _, entry := range s.model.Entries[context.FirstEntry:][:context.EntryCount] {
			for node := entry.Symbol; node > previous && total < math.MaxInt32; node = parents[node] {
				total++
			}
			previous = entry.Symbol
		}
	}
	return int(min(total, math.MaxInt32))
}

func (s *ngramSpace) Size() int { return s.size }

func (s *ngramSpace) children(node uint32) []bundle.Arc {
	return s.arcs[s.states[node].FirstArc:][:s.states[node].ArcCount]
}

func (s *ngramSpace) split(at State) (context, node uint32) {
	if at == 0 {
		return s.model.Start, 0
	}
	return uint32(at &^ unpaid >> treeBits), uint32(at & treeMask)
}

func (s *ngramSpace) Place(at State) Place {
	context, node := s.split(at)
	place := s.storedSpace.Place(State(node))
	if place.FinalToken != bundle.None {
		place.FinalCost = s.model.End(context)
		if place.FinalCost == infinity {
			place.FinalToken, place.FinalCost = bundle.None, 0
		}
	}
	return place
}

// A level is the entries of one context that lie below a state of the tree and have not been passed yet.
type level struct {
	context    uint32
	first, end uint32
	backedOff  float32 // the cost of reaching this context
}

// levels follows the back-off chain, keeping the contexts that have an entry below node. It also
// returns the cost of reaching the empty context.
func (s *ngramSpace) levels(context, node uint32, to []level) ([]level, float32) {
	var backedOff float32
	for context != 0 && backedOff < infinity {
		c := &s.model.Contexts[context]
		first, end := c.FirstEntry, c.FirstEntry+c.EntryCount
		if node != 0 {
			first = s.seek(first, end, node)
			end = s.seek(first, end, s.branches[node].end)
		}
		if first < end {
			to = append(to, level{context, first, end, backedOff})
		}
		context, backedOff = c.Shorter, backedOff+c.BackOffCost
	}
	return to, backedOff
}

// seek returns the first entry of a range whose symbol is not below the one given.
func (s *ngramSpace) seek(low, high, symbol uint32) uint32 {
	entries := s.model.Entries
	if low == high || entries[low].Symbol >= symbol {
		return low
	}
	for low < high {
		if middle := (low + high) / 2; entries[middle].Symbol < symbol {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// atRoot is true of the root, and of the leaves, which lead on as it does.
func (s *ngramSpace) atRoot(node uint32) bool {
	return node == 0 || s.states[node].FinalToken != bundle.None
}

func (s *ngramSpace) Moves(from State, to []Move) []Move {
	if context, node := s.split(from); s.memo != nil && s.atRoot(node) {
		return append(to, s.memo.moves(s, from, context)...)
	}
	return s.makeMoves(from, to)
}

func (s *ngramSpace) makeMoves(from State, to []Move) []Move {
	context, node := s.split(from)
	children := s.words
	switch {
	case s.atRoot(node):
		node = 0
	case node >= s.firstClass:
		return s.phraseMoves(context, node, 0, to)
	default:
		children = s.children(node)
	}
	var room [bundle.MaxOrder]level
	levels, backedOff := s.levels(context, node, room[:0])

	paid := node != 0 && from&unpaid == 0
	var least float32
	if paid {
		least = backedOff + s.branches[node].least
		for _, l := range levels {
			least = min(least, l.backedOff+s.minima.of(l.first, l.end))
		}
	}
	for _, arc := range children {
		move, cost := s.enter(arc.To, levels, backedOff)
		if cost == infinity {
			continue
		}
		if paid {
			move.Cost = s.model.Weight * (cost - least)
		} else {
			move.Cost = s.model.Weigh(cost)
			if s.model.Weight*cost+s.model.WordPenalty < 0 && s.states[arc.To].Token == bundle.None {
				move.To = unpaid | inContext(context, arc.To)
			}
		}
		to = append(to, move)
	}
	if node == 0 {
		return s.enterClasses(levels, backedOff, to)
	}
	return to
}

// enter returns the move to a child, and the stored cost of the likeliest word there. It passes the child's entries.
func (s *ngramSpace) enter(child uint32, levels []level, backedOff float32) (Move, float32) {
	b, state := &s.branches[child], &s.states[child]
	context, least := b.next, backedOff+b.least
	for i := len(levels) - 1; i >= 0; i-- {
		l := &levels[i]
		end := s.seek(l.first, l.end, b.end)
		switch {
		case end == l.first:
		case state.Token != bundle.None || child >= s.firstClass:
			entry := &s.model.Entries[l.first]
			context, least = entry.Next, l.backedOff+entry.Cost
		default:
			context, least = l.context, min(least, l.backedOff+s.minima.of(l.first, end))
		}
		l.first = end
	}
	return Move{To: inContext(context, child), Phone: state.Phone, Stress: state.Stress}, least
}
