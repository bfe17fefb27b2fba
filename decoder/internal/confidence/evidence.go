package confidence

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/endpoint"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/meaning"
)

// A Sentence is the evidence for a whole path. Costs are those above the free phone loop.
type Sentence struct {
	// OpenMicrophone says that nobody marked the sound as an utterance, so that it is less likely to be one.
	OpenMicrophone bool
	// MayGoOn and Counts are as the path has them.
	MayGoOn, Counts bool
	// Opening is its first words, up to openingPhones.
	Opening      Span
	OpeningHeard Heard
	// The words have Phones, last Steps, and cost Mismatch. As any words at all they would cost Rival.
	Phones, Steps, Mismatch, Rival float32
	// Sound is what the words' stretch would cost as noise, and Stray is the cost of other sounds between them.
	Sound, Stray float32
	// Level is the voice's, in dB.
	Level float32
	// Sides are before it and after it.
	Sides [2]Side
	// Doubt is how unsure the network was of its phones, on average. It rises with noise.
	Doubt float32
	// Posterior is the meaning's share of the lattice, which does not hold the path if Missed is near 1.
	Posterior, Missed float32
	NoLattice         bool
}

// A Span is the evidence for a slot, and some of that for a word.
type Span struct{ Phones, Mismatch, Posterior float32 }

// A Word is the evidence for one that is not a filler, and for the gap before it.
type Word struct {
	Span
	Heard Heard
	// Meant is the posterior of the word or of what it means, so that "a" does not lose by "an".
	Meant float32
	// Key says that it is in a slot, or that the sentence has none.
	Key, First, Last bool
	// StrayBeside counts the phones in the gaps on both sides, and MismatchBeside is the worse neighbour's.
	StrayBeside, MismatchBeside float32

	Gap               Heard
	GapCost, GapSteps float32
	// MismatchAcross is that of the gap's two words.
	MismatchAcross float32

	// from and to are its steps, counted from the path's origin. against and gapAgainst are the odds that each is wrong.
	from, to            int32
	against, gapAgainst float32
}

// A filler that costs fillerMismatch above its price is as likely to be some other word.
const fillerMismatch = 4

// openingPhones are what a fragment must make up to pass for the shortest of beginnings.
const openingPhones = 4

// gather fills e.words and e.sentence for a path, which is wordless if e.words is then empty.
func (e *Estimator) gather(path *hypothesis.Path, slots []meaning.Slot, budget *bound.Budget) {
	u, p := e.utterance, &e.posteriors
	e.sentence = Sentence{OpenMicrophone: u.OpenMicrophone, MayGoOn: path.Progress == hypothesis.MayGoOn, Counts: e.best.Counts,
		Posterior: p.meaning, Missed: p.missed, NoLattice: p.lattice == nil}
	if e.gatherWords(path, budget); len(e.words) == 0 {
		return
	}
	e.gatherRest(path, budget)
	for i := range e.words {
		w := &e.words[i]
		w.Meant = max(w.Posterior, p.meaning)
		if w.Key, w.First, w.Last = len(slots) == 0, i == 0, i == len(e.words)-1; i > 0 {
			last := &e.words[i-1]
			w.StrayBeside, w.MismatchBeside, w.MismatchAcross = w.Gap.Clear, last.Mismatch, last.Mismatch+w.Mismatch
			last.StrayBeside, last.MismatchBeside = last.StrayBeside+w.Gap.Clear, max(last.MismatchBeside, w.Mismatch)
		}
	}
	first, last := &e.words[0], &e.words[len(e.words)-1]
	first.StrayBeside, last.StrayBeside = first.StrayBeside+e.sentence.Sides[0].Near, last.StrayBeside+e.sentence.Sides[1].Near
	for n, slot := range slots {
		words, posterior := e.wordsOf(slot), p.ofSlot(slots, n)
		for i := range words {
			words[i].Key, words[i].Meant = true, max(words[i].Meant, posterior)
		}
	}
}

func (e *Estimator) wordsOf(slot meaning.Slot) []Word {
	end := max(0, min(slot.Last+1, len(e.words)))
	return e.words[min(max(0, slot.First), end):end]
}

// endOf returns the step after a path's word: the network may mark its last phone twice.
func endOf(path *hypothesis.Path, i int) int32 {
	end := path.Words[i].Last + endpoint.PhoneSteps
	if i+1 < len(path.Words) {
		return min(end, path.Words[i+1].First)
	}
	return end
}

func (e *Estimator) gatherWords(path *hypothesis.Path, budget *bound.Budget) {
	s, track, ngram, context := &e.sentence, e.utterance.Track, path.Grammar.NGram, uint32(0)
	if ngram != nil {
		context = ngram.Start
	}
	var all Heard
	e.words = e.words[:0]
	for i, word := range path.Words {
		if word.Token == bundle.None {
			continue
		}
		var expected float32
		if ngram != nil {
			expected, context = ngram.Next(context, path.Grammar.Tokens[word.Token].Word)
		}
		w := Word{from: word.First, to: endOf(path, i), Span: Span{Phones: float32(max(1, word.Phones)), Mismatch: max(0, word.After-word.Before-expected),
			Posterior: e.posteriors.ofWord(path.Spelling(word.Token), word, path == e.best, budget)}}
		if w.Heard.listen(track, path.Origin+int64(w.from), path.Origin+int64(w.to), 0, budget); !track.Holds(path.Origin + int64(w.from)) {
			w.Heard = Heard{Phones: w.Phones, Rival: usualRivalCost * w.Phones}
		}
		if all.join(&w.Heard); s.Phones < openingPhones {
			s.Opening, s.OpeningHeard = Span{Phones: s.Phones + w.Phones, Mismatch: s.Mismatch + w.Mismatch}, all
		}
		s.Phones, s.Mismatch, s.Rival = s.Phones+w.Phones, s.Mismatch+w.Mismatch, s.Rival+w.Heard.Rival
		e.words = append(e.words, w)
	}
	s.Level, s.Doubt = all.level(0), all.doubts/max(1, all.Phones)
}

// usualRivalCost a phone stands in for sounds that are too old to be known.
const usualRivalCost = 3

// gatherRest weighs what the words leave out: the gaps, the fillers as far as they fit badly, and both sides.
func (e *Estimator) gatherRest(path *hypothesis.Path, budget *bound.Budget) {
	s, u, costs := &e.sentence, e.utterance, &e.settings.Costs
	var gap Heard
	var cost float32
	next := 0 // of e.words. gap and cost pile up until it comes.
	for i, word := range path.Words {
		if i > 0 {
			gap.listen(u.Track, path.Origin+int64(endOf(path, i-1)), path.Origin+int64(word.First), s.Level, budget)
			cost += max(0, word.Before-path.Words[i-1].After-costs.MostPenalty())
		}
		if word.Token == bundle.None {
			var filler Heard
			filler.listen(u.Track, path.Origin+int64(word.First), path.Origin+int64(endOf(path, i)), s.Level, budget)
			mismatch := max(0, word.After-word.Before)
			if next < len(e.words) || !path.Progress.Whole() { // After a whole sentence it has next to no price.
				mismatch = max(0, mismatch-costs.OfFiller(next > 0))
			}
			share := 1 - fade(mismatch, fillerMismatch)
			gap.Phones, gap.Own, gap.Clear, cost = gap.Phones+share*filler.Phones, gap.Own+share*filler.Own, gap.Clear+share*filler.Clear, cost+mismatch
			continue
		}
		if cost *= gap.ownShare(); next == 0 {
			s.Sides[0].Cost = cost
			s.Sides[0].touch(gap.Clear)
		} else {
			w := &e.words[next]
			w.Gap, w.GapCost, w.GapSteps, s.Stray = gap, cost, float32(max(0, w.from-e.words[next-1].to)), s.Stray+cost
		}
		gap, cost, next = Heard{}, 0, next+1
	}

	last := len(path.Words) - 1
	before, after := path.Words[0].Before, max(0, path.Cost-path.Words[last].After-costs.OfEnding(path.Progress))
	s.Sides[0].Cost += before * s.Sides[0].listen(u.Track, path.Origin+int64(path.Words[0].First)-1, -1, s.Level, budget)
	if !u.Sequel {
		s.Sides[1].touch(gap.Clear)
		s.Sides[1].Cost = cost*gap.ownShare() + after*s.Sides[1].listen(u.Track, path.Origin+int64(endOf(path, last)), 1, s.Level, budget)
	}
	s.Sound = max(0, u.NoiseCost-before-after)
	s.Steps = float32(max(e.words[len(e.words)-1].to-e.words[0].from-1, 1))
}

// slotEvidence adds up the words that filled a slot.
func (e *Estimator) slotEvidence(slots []meaning.Slot, i int) Span {
	sum, words := Span{Posterior: 1}, e.wordsOf(slots[i])
	for word := range words {
		sum = Span{sum.Phones + words[word].Phones, sum.Mismatch + words[word].Mismatch, min(sum.Posterior, words[word].Posterior)}
	}
	// The list counts the slots of whole sentences alone.
	if e.reading.Path.Progress.Whole() {
		sum.Posterior = e.posteriors.ofSlot(slots, i)
	}
	return sum
}
