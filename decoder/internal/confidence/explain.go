package confidence

import (
	"slices"

	"github.com/harken-speech/harken/decoder/internal/bound"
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

func (h *hazards) reason() Reason {
	return [...]Reason{AsUnknownWord: UnknownWord, AsExtraSpeech: ExtraSpeech, AsFragment: Fragment, AsUnclear: Unclear}[slices.Index(h[:], slices.Max(h[:]))]
}

// slotPassedAt names a slot that the sound in the gap before a word could have filled, if there is one.
func (e *Estimator) slotPassedAt(i int) string {
	if len(e.passed) == 0 {
		return ""
	}
	var from, to int64
	switch i {
	case 0:
		from, to = e.words[0].from-e.steps(farMs), e.words[0].from
	case len(e.words):
		from, to = e.words[i-1].to, e.words[i-1].to+e.steps(reachMs)
	default:
		from, to = e.words[i-1].to, e.words[i].from
	}
	origin := e.reading.Path.Origin
	return e.passedOver(int32(from-origin), int32(to-origin))
}

// slotHazard adds up those of a slot's words and of the gaps between them. It also has the slot's share of the doubt
// that any sentence was spoken, which is all of it if the sentence has no other words.
func (e *Estimator) slotHazard(slot meaning.Slot) (hazard float32) {
	said, s := e.saidIn(slot), &e.sentence
	if len(said) == 0 {
		return 0
	}
	for i := said[0]; i <= said[len(said)-1]; i++ {
		w := &e.words[i]
		hazard += w.hazards.total() + oneIf(i > said[0])*w.gap.hazards.total() + oneIf(!w.filler)*w.fit.phones/s.fit.phones*s.other
	}
	return hazard
}

// nameUnknown adds the slots that were passed over, and those that are doubtful.
func (e *Estimator) nameUnknown(r *Reading, budget *bound.Budget) {
	name := func(slot string) {
		if slot != "" && len(r.Unknown) < cap(r.Unknown) && !slices.Contains(r.Unknown, slot) {
			r.Unknown = append(r.Unknown, slot)
		}
	}
	for i := range len(e.words) + 1 {
		if e.gapIsDoubtful(i) {
			name(e.slotPassedAt(i))
		}
	}
	if said, found := e.likeliestStrangeWord(); found && len(r.Unknown) == 0 {
		names, skipped := e.vocabularies[r.Path.Grammar].slotsBefore.names, e.slotsSkippedAt(said)
		*budget -= bound.Budget(len(r.Slots) * len(names) / namesPerWork)
		for i, slot := range names {
			if skipped>>i&1 != 0 {
				name(slot)
			}
		}
	}
	// Extra sound where a slot could be, or that runs into a doubtful one, is more likely a value that the grammar lacks.
	inSlot := len(r.Unknown) > 0
	for i, sure := range r.Slots {
		if slot := r.Meaning.Slots[i]; sure < DoubtfulBelow {
			name(slot.Name)
			said := e.saidIn(slot)
			inSlot = inSlot || len(said) > 0 && !e.scene.counts && slot.Holds == 0 && e.touchesInnerDoubt(int(said[0]), int(said[len(said)-1]))
		}
	}
	if r.Reason == ExtraSpeech && inSlot {
		r.Reason = UnknownWord
	}
}

// likeliestStrangeWord finds the word of the sentence that most likely has one before it which the grammar lacks.
// That sound is in gaps and fillers, or has been taken for a small word such as "a".
func (e *Estimator) likeliestStrangeWord() (before int, found bool) {
	const smallWordPhones = 2
	most := -log(DoubtfulBelow)
	for said := 1; said < len(e.said); said++ {
		between, first := e.words[e.said[said]].gap.hazards, e.said[said-1]+1
		if last := &e.words[first-1]; said > 1 && !last.key && last.fit.phones <= smallWordPhones {
			first--
		}
		for i := first; i < e.said[said]; i++ {
			between.add(&e.words[i].hazards)
			between.add(&e.words[i].gap.hazards)
		}
		if hazard := between.total() - between[AsUnclear]; hazard > most {
			before, found, most = said, true, hazard
		}
	}
	return before, found
}

func (e *Estimator) gapIsDoubtful(i int) bool {
	return e.gapAt(i).hazards.total() > -log(DoubtfulBelow)
}

// touchesInnerDoubt reports a doubtful gap beside some words. The one before the sentence may hold a "don't", and is left out.
func (e *Estimator) touchesInnerDoubt(first, last int) bool {
	return first > 0 && e.gapIsDoubtful(first) || e.gapIsDoubtful(last+1)
}
