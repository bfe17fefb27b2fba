package confidence

import (
	"slices"

	"github.com/harken-speech/harken/decoder/bundle"
)

// A slotSet has a bit for each of a grammar's first mostSkippedSlots slots. Later ones are not named as skipped.
type slotSet uint32

const mostSkippedSlots = 32

// namesPerWork are compared for one unit of work.
const namesPerWork = 4

// slotsBefore says which slots the grammar allows just before each word. A value that sounds like none of a slot's,
// as "huge" in "two huge coffees", is in no sentence of the lattice, so only its place tells which slot it was for.
type slotsBefore struct {
	names  []string
	ofWord []slotSet // nil if the grammar has no tags
}

func slotsBeforeOf(g *bundle.Grammar) (b slotsBefore) {
	if len(g.Ops) == 0 || g.NGram != nil {
		return b
	}
	b.ofWord = make([]slotSet, len(g.Words))
	// States share their arcs, so these go by the first.
	reached := make([]slotSet, len(g.Graph.Arcs))
	var spread func(from *bundle.State, slots slotSet)
	spread = func(from *bundle.State, slots slotSet) {
		if from.ArcCount == 0 || slots&^reached[from.FirstArc] == 0 {
			return
		}
		reached[from.FirstArc] |= slots
		for _, arc := range g.Graph.Arcs[from.FirstArc:][:from.ArcCount] {
			if to := &g.Graph.States[arc.To]; to.Token == bundle.None {
				spread(to, slots)
			} else if word := g.Tokens[to.Token].Word; word != bundle.None {
				b.ofWord[word] |= slots
			}
		}
	}
	for i := range g.Graph.States {
		if state := &g.Graph.States[i]; state.Token != bundle.None && g.Tokens[state.Token].Word != bundle.None {
			token := &g.Tokens[state.Token]
			spread(state, b.filledBy(g, token, 0))
			b.ofWord[token.Word] |= b.filledBy(g, token, 1)
		}
	}
	return b
}

// filledBy gives the slots that a token ends so many words back.
func (b *slotsBefore) filledBy(g *bundle.Grammar, token *bundle.Token, back uint8) (slots slotSet) {
	for _, op := range g.Ops[token.FirstOp:][:token.OpCount] {
		if op.Kind != bundle.OpFill || op.Back != back {
			continue
		}
		if name := g.Strings[op.Arg]; !slices.Contains(b.names, name) && len(b.names) < mostSkippedSlots {
			b.names = append(b.names, name)
		}
		slots |= b.setOf(g.Strings[op.Arg])
	}
	return slots
}

func (b *slotsBefore) setOf(name string) slotSet {
	if at := slices.Index(b.names, name); at >= 0 {
		return 1 << at
	}
	return 0
}

// slotsSkippedAt gives those that could have come before one of the sentence's words. Any that it fills nowhere are the likelier.
func (e *Estimator) slotsSkippedAt(said int) slotSet {
	path := e.reading.Path
	b, spelling := &e.vocabularies[path.Grammar].slotsBefore, path.Grammar.Tokens[path.Words[e.said[said]].Token].Word
	if b.ofWord == nil || spelling == bundle.None {
		return 0
	}
	allowed, filled := b.ofWord[spelling], slotSet(0)
	for _, slot := range e.reading.Meaning.Slots {
		filled |= b.setOf(slot.Name)
		if slot.First <= said && slot.Last >= said-1 {
			allowed &^= b.setOf(slot.Name)
		}
	}
	if allowed&^filled != 0 {
		return allowed &^ filled
	}
	return allowed
}
