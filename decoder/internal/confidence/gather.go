package confidence

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/endpoint"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/meaning"
)

// A filler that costs fillerMismatch a phone above its price is as likely to be some other word. The shortest count as two phones.
const fillerMismatch = 2

// openingPhones are what a fragment must make up to pass for the shortest of beginnings.
const openingPhones = 4

// usualRivalCost a phone stands in for sounds that are too old to be known.
const usualRivalCost = 3

// A gathering is what piles up while a path's evidence is gathered into e.words and e.sentence.
type gathering struct {
	// all is the words so far, and context the n-gram's after them.
	all     Heard
	context uint32
	// gap and cost are of the sounds since the last word. next, of e.words, is the one that they wait for.
	gap  Heard
	cost float32
	next int
	// fillerSteps are before the sentence and after it. Speech beyond a filler is no further off for it.
	fillerSteps [2]int64
	// drowningDB is the level over which a sound hides the voice.
	drowningDB float32
}

func (e *Estimator) beginGathering() {
	path, p := e.reading.Path, &e.posteriors
	e.sentence = Sentence{OpenMicrophone: e.utterance.OpenMicrophone, MayGoOn: path.Progress == hypothesis.MayGoOn, Counts: e.best.Counts,
		Posterior: p.meaning, Missed: p.missed, NoLattice: p.lattice == nil}
	if path.Grammar.NGram != nil {
		e.gathered.context = path.Grammar.NGram.Start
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

func (e *Estimator) gatherWord(i int, budget *bound.Budget) bool {
	path, s, g, track := e.reading.Path, &e.sentence, &e.gathered, e.utterance.Track
	if i == len(path.Words) || e.reading.Meaning == nil {
		s.Level, s.Doubt = g.all.level(0), g.all.doubts/max(1, g.all.Phones)
		return false
	}
	word, expected := path.Words[i], float32(0)
	if *budget -= wordWork; word.Token == bundle.None {
		return true
	}
	if ngram := path.Grammar.NGram; ngram != nil {
		expected, g.context = ngram.Next(g.context, path.Grammar.Tokens[word.Token].Word)
	}
	w := Word{from: word.First, to: endOf(path, i), Span: Span{Phones: float32(max(1, word.Phones)), Mismatch: max(0, word.After-word.Before-expected),
		Posterior: againstOne(e.posteriors.ofWord(path.Spelling(word.Token), word, budget))}}
	if w.Heard.listen(track, path.Origin+int64(w.from), path.Origin+int64(w.to), 0, budget); !track.Holds(path.Origin + int64(w.from)) {
		w.Heard = Heard{Phones: w.Phones, Rival: usualRivalCost * w.Phones}
	}
	if g.all.join(&w.Heard); s.Phones < openingPhones {
		s.Opening, s.OpeningHeard = Span{Phones: s.Phones + w.Phones, Mismatch: s.Mismatch + w.Mismatch}, g.all
		s.OpeningSteps += float32(max(1, w.to-w.from))
	}
	s.Phones, s.Mismatch, s.Rival = s.Phones+w.Phones, s.Mismatch+w.Mismatch, s.Rival+w.Heard.Rival
	e.words = append(e.words, w)
	return true
}

// gatherGap weighs what the words leave out: the gap before one, and a filler as far as it fits badly.
func (e *Estimator) gatherGap(i int, budget *bound.Budget) bool {
	path, s, g, costs := e.reading.Path, &e.sentence, &e.gathered, &e.settings.Costs
	if i == len(path.Words) {
		return false
	}
	word := path.Words[i]
	if *budget -= wordWork; i > 0 {
		e.gatherStray(endOf(path, i-1), word.First, 1, budget)
		g.cost += max(0, word.Before-path.Words[i-1].After-costs.MostPenalty(word.First-path.Words[i-1].Last))
	}
	if word.Token == bundle.None {
		mismatch := max(0, word.After-word.Before)
		if g.next < len(e.words) || !path.Progress.Whole() { // After a whole sentence it has next to no price.
			mismatch = max(0, mismatch-costs.OfFiller(g.next > 0))
		}
		part := 1 - fade(mismatch, fillerMismatch*float32(max(2, word.Phones)))
		e.gatherStray(word.First, endOf(path, i), part, budget)
		if g.cost += part * mismatch; g.next == 0 || g.next == len(e.words) {
			g.fillerSteps[min(g.next, 1)] += int64(endOf(path, i) - word.First)
		}
		return true
	}
	if cost := g.cost * g.gap.ownShare(); g.next == 0 {
		s.Sides[0].Cost = cost
	} else {
		w := &e.words[g.next]
		w.Gap, w.GapCost, w.GapSteps, s.Stray = g.gap, cost, float32(max(0, w.from-e.words[g.next-1].to)), s.Stray+cost
	}
	g.gap, g.cost, g.next = Heard{}, 0, g.next+1
	return true
}

// gatherStray counts a share of some steps that no word explains: beside the sentence, or in the gap before the next word.
func (e *Estimator) gatherStray(first, end int32, part float32, budget *bound.Budget) {
	s, g, u, origin := &e.sentence, &e.gathered, e.utterance, e.reading.Path.Origin
	from, to := origin+int64(first), origin+int64(end)
	var heard Heard
	switch {
	case g.next == 0:
		heard = s.Sides[0].listen(u.Track, from, to, e.edge(0), part, s.Level, budget)
	case g.next < len(e.words):
		heard.listen(u.Track, from, to, s.Level, budget)
	case !u.Sequel:
		heard = s.Sides[1].listen(u.Track, from, to, e.edge(1), part, s.Level, budget)
	}
	g.gap.Phones, g.gap.Own, g.gap.Clear = g.gap.Phones+part*heard.Phones, g.gap.Own+part*heard.Own, g.gap.Clear+part*heard.Clear
}

// edge is the step just before the sentence's words, or just after them.
func (e *Estimator) edge(side int) int64 {
	if side == 0 {
		return e.reading.Path.Origin + int64(e.words[0].from) - 1
	}
	return e.reading.Path.Origin + int64(e.words[len(e.words)-1].to)
}

// gatherSide weighs the speech before the path, and then that after it.
func (e *Estimator) gatherSide(side int, budget *bound.Budget) bool {
	path, s, g, u := e.reading.Path, &e.sentence, &e.gathered, e.utterance
	last := len(path.Words) - 1
	before, after := path.Words[0].Before, max(0, path.Cost-path.Words[last].After-e.settings.Costs.OfEnding(path.Progress))
	switch {
	case side == 0:
		edge := e.edge(0) - g.fillerSteps[0]
		heard := s.Sides[0].listen(u.Track, edge-sideSteps, path.Origin+int64(path.Words[0].First), edge, 1, s.Level, budget)
		s.Sides[0].Cost += before * heard.ownShare()
		s.Sound = max(0, u.NoiseCost-before-after)
		s.Steps = float32(max(e.words[len(e.words)-1].to-e.words[0].from-1, 1))
	case side == 1 && !u.Sequel:
		edge := e.edge(1) + g.fillerSteps[1]
		heard := s.Sides[1].listen(u.Track, path.Origin+int64(endOf(path, last)), edge+sideSteps+1, edge, 1, s.Level, budget)
		s.Sides[1].Cost = g.cost*g.gap.ownShare() + after*heard.ownShare()
	default:
		return false
	}
	return true
}

// relateWords tells each word of its neighbours.
func (e *Estimator) relateWords(budget *bound.Budget) {
	*budget -= bound.Budget(2 * len(e.words))
	for i := range e.words {
		w := &e.words[i]
		w.Meant = max(w.Posterior.broad, e.posteriors.meaning.broad)
		if w.Key, w.First, w.Last = len(e.reading.Meaning.Slots) == 0, i == 0, i == len(e.words)-1; i > 0 {
			last := &e.words[i-1]
			last.StepsToNext = float32(w.from - last.from)
			w.StrayBeside, w.MismatchBeside, w.MismatchAcross = w.Gap.Clear, last.Mismatch, last.Mismatch+w.Mismatch
			last.StrayBeside, last.MismatchBeside = last.StrayBeside+w.Gap.Clear, max(last.MismatchBeside, w.Mismatch)
		}
	}
	first, last := &e.words[0], &e.words[len(e.words)-1]
	first.StrayBeside, last.StrayBeside = first.StrayBeside+e.sentence.Sides[0].Near, last.StrayBeside+e.sentence.Sides[1].Near
}

// gatherSlot makes a slot's words key words.
func (e *Estimator) gatherSlot(n int, budget *bound.Budget) bool {
	slots := e.reading.Meaning.Slots
	if n == len(slots) {
		return false
	}
	words, posterior := e.wordsOf(slots[n]), e.posteriors.ofSlot(slots, n)
	*budget -= bound.Budget(wordWork + len(words) + n)
	for i := range words {
		words[i].Key, words[i].Meant = true, max(words[i].Meant, posterior.broad)
	}
	return true
}

// slotEvidence adds up the words that filled a slot.
func (e *Estimator) slotEvidence(slots []meaning.Slot, i int) Span {
	sum, words := Span{Posterior: share{1, 1}}, e.wordsOf(slots[i])
	for word := range words {
		w := &words[word]
		if sum.Phones, sum.Mismatch = sum.Phones+w.Phones, sum.Mismatch+w.Mismatch; w.Posterior.broad < sum.Posterior.broad {
			sum.Posterior = w.Posterior
		}
	}
	// An unfinished sentence's rivals may have fewer of their slots certain.
	if e.reading.Path.Progress.Whole() {
		sum.Posterior = e.posteriors.ofSlot(slots, i)
	}
	return sum
}
