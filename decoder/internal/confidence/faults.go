package confidence

import (
	"slices"

	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/meaning"
)

// A Reason is the likeliest way for a sentence to be wrong. Package decoder's has the same values.
type Reason uint8

// The reasons.
const (
	NoReason Reason = iota
	UnknownWord
	ExtraSpeech
	Fragment
	Cut
	Unclear
)

const (
	// chanceWork is charged for the terms of one chance.
	chanceWork = 32
	// A word with under unsaidShare of its phones heard was not said at all.
	unsaidShare = 0.6
	// Fewer than leastRestPhones are found in any talk.
	leastRestPhones = 6
)

// A fault is one way for a sentence to be wrong, at the word or the gap before it.
type fault struct {
	chance  Chance
	word    int
	against float32
}

// faults adds up the odds against a command.
type faults struct {
	worst fault
	// sound leaves out the chance Chosen, which an unfinished sentence is not held to.
	sound, chosen, after float32
}

// against weighs e.terms.
func (e *Estimator) against(budget *bound.Budget) float32 {
	if *budget -= chanceWork; e.witness != nil {
		e.witness(e.terms)
	}
	return e.weights.against(&e.terms)
}

func (e *Estimator) note(word int, budget *bound.Budget) float32 {
	against := e.against(budget)
	if against > e.faults.worst.against {
		e.faults.worst = fault{e.terms.Chance, word, against}
	}
	return against
}

// weighWord leaves the odds against a word, and against the gap before it, in e.words.
func (e *Estimator) weighWord(i int, budget *bound.Budget) bool {
	if i == len(e.words) || !e.isCommand() {
		return false
	}
	s, w := &e.sentence, &e.words[i]
	e.terms.word(s, w)
	w.against = e.note(i, budget)
	e.terms.said(s, w)
	if w.against += e.note(i, budget); w.Gap.Phones > 0 || w.GapCost > 0 {
		e.terms.gap(s, w)
		w.gapAgainst = e.note(i, budget)
	}
	e.faults.sound += w.against + w.gapAgainst
	return true
}

func (e *Estimator) weighSentence(budget *bound.Budget) {
	if !e.isCommand() {
		return
	}
	s, f := &e.sentence, &e.faults
	e.terms.opening(s)
	f.sound += e.note(0, budget)
	e.terms.side(Before, s)
	f.sound += e.note(0, budget)
	e.terms.side(After, s)
	f.after = e.note(len(e.words), budget)
	if f.sound += f.after; s.DrownedWords+s.DrownedGaps > 0 {
		e.terms.drowned(s)
		f.sound += e.note(0, budget)
	}
	e.terms.chosen(Chosen, s)
	f.chosen = e.note(0, budget)
}

// spokenWithout is the chance Spoken for the rest of a sentence whose fault is one key word. A long word
// that the grammar lacks would otherwise make all of "a large espresso" look like other talk.
func (e *Estimator) spokenWithout(worst fault, budget *bound.Budget) float32 {
	word := min(worst.word, len(e.words)-1)
	rest, w := e.sentence, &e.words[word]
	if !w.Key || worst.chance == Chosen || worst.chance == Drowned || worst.chance == Before || rest.Phones < leastRestPhones+w.Phones {
		return 0
	}
	share := 1 - w.Phones/rest.Phones
	rest.Phones, rest.Mismatch, rest.Rival = rest.Phones-w.Phones, max(0, rest.Mismatch-w.Mismatch), max(0, rest.Rival-w.Heard.Rival)
	rest.Sound, rest.Steps, rest.Stray = share*rest.Sound, max(1, rest.Steps-float32(w.to-w.from)-w.GapSteps), max(0, rest.Stray-w.GapCost)
	if w.Last {
		rest.Sides[1] = Side{}
	}
	e.terms.spoken(&rest)
	*budget -= chanceWork
	return chanceOf(e.weights.against(&e.terms))
}

// slotAgainst is the odds that a slot's words, or sound that runs into them, were something else.
func (e *Estimator) slotAgainst(slot meaning.Slot) (against float32) {
	words := e.wordsOf(slot)
	for i := range words {
		if against += words[i].against; i > 0 || e.passedOver(words[i].from-int32(words[i].GapSteps), words[i].from) == "" {
			against += words[i].gapAgainst
		}
	}
	return against
}

// explain gives the best reading the reason that it would be refused for, and names the slots that were not heard.
func (e *Estimator) explain(r *Reading, f *faults) {
	r.Reason = e.reason(r.Path, f.worst)
	name := func(slot string) {
		if slot != "" && len(r.Unknown) < cap(r.Unknown) && !slices.Contains(r.Unknown, slot) {
			r.Unknown = append(r.Unknown, slot)
		}
	}
	for i := 1; i < len(e.words); i++ {
		if chanceOf(e.words[i].gapAgainst) < DoubtfulBelow {
			name(e.passedOver(e.words[i-1].to, e.words[i].from))
		}
	}
	if last := &e.words[len(e.words)-1]; chanceOf(f.after) < DoubtfulBelow {
		name(e.passedOver(last.to, last.to+sideSteps))
	}
	if r.Reason == ExtraSpeech && f.worst.chance != Before && len(r.Unknown) > 0 {
		r.Reason = UnknownWord
	}
	for i, sure := range r.Slots {
		if sure < DoubtfulBelow {
			name(r.Meaning.Slots[i].Name)
		}
	}
}

func (e *Estimator) reason(path *hypothesis.Path, worst fault) Reason {
	switch worst.chance {
	case KeyWord, OtherWord, Said, Opening:
		if w := &e.words[worst.word]; w.Heard.Phones < unsaidShare*w.Phones || !w.Key && (w.First || worst.chance == Opening) {
			return Fragment
		}
		return UnknownWord
	case After:
		if !path.Progress.Whole() {
			return UnknownWord
		}
		return ExtraSpeech
	case Gap, Before:
		return ExtraSpeech
	}
	return Unclear
}
