package confidence

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/lattice"
	"github.com/harken-speech/harken/decoder/internal/meaning"
)

const (
	// PosteriorScale multiplies costs before they become odds. Below 1, it makes up for a network that is too sure.
	PosteriorScale = 0.6
	// weighedSentences, the best of the lattice, give the posteriors of meanings and slots.
	weighedSentences = 32
	// Each alternative asked for lengthens the list by sentencesPerAlternative, since only whole sentences will do.
	sentencesPerAlternative = 8
	// wordWork is charged for reading a word of a sentence.
	wordWork = 8
	// mostLead bounds how much better than the lattice the best path counts as, so that its weight is finite.
	mostLead = 50
)

// MostListed is the most sentences that are read from an N-best list, when a result is to have nBest alternatives.
func MostListed(nBest int) int { return weighedSentences + sentencesPerAlternative*nBest }

// A standing is how the best path fares against the sentences listed so far.
type standing struct {
	words, meaning uint64 // its keys
	// excess is how much more than the lattice's best it costs.
	excess    float32
	inLattice bool
	listed    int
	// alike is the weight of the other sentences that mean the same.
	alike float64
}

func (e *Estimator) beginList(budget *bound.Budget) {
	e.posteriors.lattice = e.list.Lattice()
	e.standing = standing{words: lattice.KeyOf(e.best), excess: max(e.best.Cost-e.posteriors.lattice.BestCost(), -mostLead)}
	var slots []meaning.Slot
	e.standing.meaning, slots = e.understand(e.best, e.standing.words, budget)
	e.posteriors.add(slots, 0) // Its weight comes last, but its slots must find room.
	for _, slot := range slots[:min(len(slots), cap(e.filled))] {
		e.filled = append(e.filled, slot.Name)
	}
}

// understand returns the key of a path's meaning, given that of its words. An unfinished sentence,
// and one of a grammar with no tags, means its words.
func (e *Estimator) understand(path *hypothesis.Path, words uint64, budget *bound.Budget) (means uint64, slots []meaning.Slot) {
	*budget -= bound.Budget(wordWork * len(path.Words))
	if !path.Progress.Whole() || len(path.Grammar.Ops) == 0 {
		return words, nil
	}
	said := e.interpret(path)
	*budget -= bound.Budget(len(said.Slots) * (wordWork + len(said.Slots) + len(e.posteriors.fillings)/4))
	return meaningKey(said), said.Slots
}

func (e *Estimator) listedEnough() bool {
	listed := e.standing.listed
	return e.list.Done() || listed == MostListed(e.settings.NBest) || listed >= weighedSentences && len(e.alternatives) == e.wanted
}

// pathOf returns a listed sentence in the grammar that would get it, were it the best.
func (e *Estimator) pathOf(sentence lattice.Sentence, budget *bound.Budget) *hypothesis.Path {
	path := e.list.Path(sentence)
	e.list.Award(path, budget)
	return path
}

// weighNext adds the list's next sentence to the posteriors, and notes it if it can be an alternative.
func (e *Estimator) weighNext(budget *bound.Budget) {
	sentence, found := e.list.Next(budget)
	if !found {
		return
	}
	best, path := &e.standing, e.pathOf(sentence, budget)
	best.listed++
	means, slots := sentence.Key, []meaning.Slot(nil)
	if !path.Overflowed {
		means, slots = e.understand(path, sentence.Key, budget)
	}
	switch {
	case sentence.Key == best.words:
		// The lattice may have the words at other times, or read them another way; they count once, as the search found them.
		best.excess, best.inLattice = min(best.excess, sentence.Excess), sentence.Excess < best.excess+1
		return
	case !path.Overflowed && path.FinalToken != bundle.None && len(e.alternatives) < e.wanted && sentence.Key != ^best.words:
		e.alternatives = append(e.alternatives, sentence)
	}
	weight := lattice.Weight(sentence.Excess, PosteriorScale)
	e.posteriors.add(slots, weight)
	if path.Grammar != e.best.Grammar {
		return // Whatever its intent and slots, it is another meaning.
	}
	e.notePassed(path, slots)
	if means == best.meaning {
		best.alike += weight
	}
}

// endList adds the best path itself.
func (e *Estimator) endList(budget *bound.Budget) {
	best, p := &e.standing, &e.posteriors
	_, slots := e.understand(e.best, best.words, budget)
	// A best path far behind the lattice's has a weight of 0, but then the total has the lattice's 1.
	weight := lattice.Weight(best.excess, PosteriorScale)
	p.add(slots, weight)
	p.meaning = float32((best.alike + weight) / p.total)
	if !best.inLattice {
		p.missed = float32(weight / (weight + p.lattice.TotalWeight()))
	}
}
