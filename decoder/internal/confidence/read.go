package confidence

import (
	"slices"

	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/lattice"
)

// A reader is how far the reading of one path has come.
type reader struct {
	pass, item int
	gathered   gathering
	faults     faults
}

// A pass is called with item 0, 1 and so on, each a piece of work, until it reports that there is no such item.
var passes = [...]func(e *Estimator, item int, budget *bound.Budget) (found bool){
	once((*Estimator).choosePath), once((*Estimator).beginReading),
	(*Estimator).gatherWord, (*Estimator).gatherGap, (*Estimator).gatherSide, once((*Estimator).relateWords), (*Estimator).gatherSlot,
	(*Estimator).gatherDrowned, (*Estimator).weighWord, once((*Estimator).weighSentence), (*Estimator).rateWord, (*Estimator).rateSlot,
}

func once(do func(*Estimator, *bound.Budget)) func(*Estimator, int, *bound.Budget) bool {
	return func(e *Estimator, item int, budget *bound.Budget) bool {
		if item == 0 {
			do(e, budget)
		}
		return item == 0
	}
}

// Read spends the budget on the best path or, after List, on the next alternative. It returns nil until that is read.
func (e *Estimator) Read(budget *bound.Budget) *Reading {
	for *budget > 0 {
		// The first three passes find the words, and the rest need some.
		if e.pass == len(passes) || e.pass > 2 && len(e.words) == 0 {
			e.conclude(budget)
			e.reader = reader{}
			return &e.reading
		}
		if passes[e.pass](e, e.item, budget) {
			e.item++
		} else {
			e.pass, e.item = e.pass+1, 0
		}
	}
	return nil
}

func (e *Estimator) readsBest() bool { return e.wanted == 0 }

func (e *Estimator) choosePath(budget *bound.Budget) {
	r := &e.reading
	*r = Reading{Path: e.best, Words: r.Words[:0], Slots: r.Slots[:0], Unknown: r.Unknown[:0], Reason: Unclear}
	if e.readsBest() {
		r.Unknown = e.unsaidSlots(budget)
	} else {
		r.Path = e.pathOf(e.alternatives[e.handed], budget)
		*budget -= bound.Budget(wordWork * len(r.Path.Words))
	}
}

// unsaidSlots names those that the shortest ending of an unfinished sentence would fill.
func (e *Estimator) unsaidSlots(budget *bound.Budget) []string {
	names, tokens := e.reading.Unknown[:0], e.best.Tokens(e.tokens)
	said := len(tokens)
	if len(e.best.Rest) == 0 || said == 0 || said+len(e.best.Rest) > cap(tokens) {
		return names
	}
	tokens = append(tokens, e.best.Rest...)
	*budget -= bound.Budget(wordWork * len(tokens))
	for _, slot := range e.interpreter.Run(e.best.Grammar, tokens).Slots {
		// A slot that reaches the final token has no words of its own.
		if slot.Last >= said && slot.Last < len(tokens)-1 && len(names) < cap(names) && !slices.Contains(names, slot.Name) {
			names = append(names, slot.Name)
		}
	}
	return names
}

// beginReading gives the path its meaning.
func (e *Estimator) beginReading(budget *bound.Budget) {
	r := &e.reading
	if e.words = e.words[:0]; !r.Path.Lost && !r.Path.Overflowed {
		r.Meaning = e.interpret(r.Path)
		*budget -= bound.Budget(wordWork * len(r.Path.Words))
		e.beginGathering()
	}
}

// isCommand leaves out the paths whose words are not weighed one by one.
func (e *Estimator) isCommand() bool {
	grammar := e.reading.Path.Grammar
	return grammar.NGram == nil && !grammar.Wake
}

func (e *Estimator) rateWord(i int, budget *bound.Budget) bool {
	if i == len(e.words) {
		return false
	}
	r, w := &e.reading, &e.words[i]
	e.terms.value(&e.sentence, w.Span)
	r.Words = append(r.Words, rightness(e.weights.against(&e.terms), w.against, w.Posterior))
	*budget -= chanceWork
	return true
}

func (e *Estimator) rateSlot(i int, budget *bound.Budget) bool {
	r := &e.reading
	slots := r.Meaning.Slots
	if i == min(len(slots), cap(r.Slots)) {
		return false
	}
	span := e.slotEvidence(slots, i)
	e.terms.value(&e.sentence, span)
	r.Slots = append(r.Slots, rightness(e.against(budget), e.slotAgainst(slots[i]), span.Posterior))
	*budget -= bound.Budget(2 * len(e.wordsOf(slots[i])))
	return true
}

// rightness takes the odds that a word or slot is another of the grammar's, and that it is none of them.
// A badly heard one raises both, so they are not added.
func rightness(another, unknown float32, posterior share) float32 {
	return min(chanceOf(max(another, unknown)), posterior.ceiling())
}

// conclude gives the sentence its confidence. An alternative has the best one's, times its odds against that.
func (e *Estimator) conclude(budget *bound.Budget) {
	r, s, f := &e.reading, &e.sentence, &e.faults
	if !e.readsBest() {
		odds := float32(lattice.Weight(max(0, e.alternatives[e.handed].Excess-e.standing.excess), PosteriorScale))
		r.Spoken, r.Confidence, e.handed = e.spoken, e.confidence*odds, e.handed+1
		return
	}
	switch grammar := e.best.Grammar; {
	case len(r.Words) == 0:
	case grammar.Wake:
		e.terms.wake(s)
		r.Spoken = chanceOf(e.against(budget))
		r.Explained, r.Confidence = r.Spoken, r.Spoken
	case grammar.NGram != nil:
		e.terms.spoken(s)
		r.Spoken = chanceOf(e.against(budget))
		e.terms.chosen(Dictated, s)
		r.Explained, r.Confidence = r.Spoken, r.Spoken*chanceOf(e.against(budget))
	default:
		e.terms.spoken(s)
		r.Spoken = chanceOf(e.against(budget))
		r.Explained, r.Confidence = r.Spoken*chanceOf(f.sound), r.Spoken*min(chanceOf(f.sound+f.chosen), s.Posterior.ceiling())
		r.Mostly = e.spokenWithout(f.worst, budget)
		e.explain(r, f)
		*budget -= bound.Budget(len(r.Words) + len(r.Slots))
	}
	e.spoken, e.confidence, r.Mostly = r.Spoken, r.Confidence, max(r.Mostly, r.Spoken)
}
