package searchgraph

import "github.com/harken-speech/harken/decoder/bundle"

// A class is one symbol of the n-gram that stands for many phrases, such as a menu's items. Its phrases are stored
// once. A path pays for the class as it enters, and carries the context after it through the phrase.

// splitRoot parts the root's arcs into those of words and those of classes, which come last.
func (s *ngramSpace) splitRoot() {
	s.words, s.firstClass = s.children(0), uint32(len(s.states))
	for len(s.words) > 0 && s.states[s.words[len(s.words)-1].To].Phone == bundle.ClassPhone {
		s.words = s.words[:len(s.words)-1]
	}
	s.classes = s.children(0)[len(s.words):]
	fromRoot := len(s.words)
	for _, class := range s.classes {
		s.firstClass, fromRoot = min(s.firstClass, class.To), fromRoot+len(s.children(class.To))
	}
	s.fanOut = max(s.fanOut, fromRoot)
}

// enterClasses appends the moves to each class's first phones. The levels have passed the entries of all words.
func (s *ngramSpace) enterClasses(levels []level, backedOff float32, to []Move) []Move {
	for _, class := range s.classes {
		after, cost := s.enter(class.To, levels, backedOff)
		if cost < infinity {
			context, _ := s.split(after.To)
			to = s.phraseMoves(context, class.To, s.model.Weigh(cost), to)
		}
	}
	return to
}

func (s *ngramSpace) phraseMoves(context, node uint32, cost float32, to []Move) []Move {
	for _, arc := range s.children(node) {
		to = append(to, Move{To: inContext(context, arc.To), Cost: cost + s.model.Weight*arc.Cost, Phone: s.states[arc.To].Phone, Stress: s.states[arc.To].Stress})
	}
	return to
}

// classStates bounds the states inside phrases: there is a copy for each context that a class leads to.
func (s *ngramSpace) classStates() (total int64) {
	copies := map[[2]uint32]bool{}
	for _, entry := range s.model.Entries {
		if key := [2]uint32{entry.Symbol, entry.Next}; entry.Symbol >= s.firstClass && !copies[key] {
			copies[key] = true
			total += int64(len(s.states)) - int64(s.firstClass)
		}
	}
	return total
}
