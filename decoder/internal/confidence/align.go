package confidence

import (
	"math"

	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/segment"
	"github.com/harken-speech/harken/decoder/internal/track"
)

const (
	// A word with more phones or steps than these is judged by what the search paid for it.
	mostAlignedPhones, mostAlignedSteps = 32, 64
	// cellsPerWork of an alignment make one unit of work, and each step of it costs stepWork more.
	cellsPerWork, stepWork = 4, 2
)

// A fit says how some steps differ from the phones that they are taken for. A phone's cost is that above the network's
// own choice. Its surprise is the same, but no more than the cost of such a mistake in words that were rightly heard.
type fit struct {
	phones float32
	// heard adds up the phones' probabilities, and doubt the costs of the network's choices at them.
	heard, doubt   float32
	cost, surprise float32
	// missing is the surprise of the phones that the network heard nothing for, and added that of the phones it heard beside them.
	missing, added float32
	// worst is the largest surprise, and firmest the largest once each is weighed by how sure the network was.
	worst, firmest float32
	first, last    float32
	// asNothing is the cost of hearing no phone in its steps at all.
	asNothing float32
	// vowels counts those among its phones, and stressed those of them that were heard so.
	vowels, stressed float32
	// opening is the log odds that its first phone starts a word, as far as any phone was heard there.
	// starts counts the later sounds that do, as where it has swallowed another word.
	opening, starts float32
}

func (f *fit) join(other *fit) {
	f.phones, f.heard, f.doubt = f.phones+other.phones, f.heard+other.heard, f.doubt+other.doubt
	f.cost, f.surprise = f.cost+other.cost, f.surprise+other.surprise
	f.missing, f.added = f.missing+other.missing, f.added+other.added
	f.worst, f.firmest = max(f.worst, other.worst), max(f.firmest, other.firmest)
	f.asNothing, f.starts = f.asNothing+other.asNothing, f.starts+other.starts
	f.vowels, f.stressed = f.vowels+other.vowels, f.stressed+other.stressed
}

// usualSurprise is more than most phones have in words that were rightly heard.
const usualSurprise = 1

// excess adds up over a run of words that were not said, and falls over those that were.
func (f *fit) excess() float32 { return f.surprise - usualSurprise*f.phones }

// coarseFit shares out a cost over phones that cannot be aligned.
func coarseFit(phones, cost float32) fit {
	const surprisingShare, vowelShare, usualBlankCost = 0.6, 0.4, 3
	surprise := surprisingShare * cost
	worst := min(surprise/sqrt(phones), track.MostCost)
	heard := max(0, phones-cost/track.MostCost)
	return fit{phones: phones, heard: heard, cost: cost, surprise: surprise, worst: worst, firmest: worst / 2,
		asNothing: usualBlankCost * heard, vowels: vowelShare * phones}
}

// An alignment places one pronunciation's phones among some steps.
type alignment struct {
	phones []uint8 // nil if there is none
	cost   float32
	// begins has, for each step, a bit for each phone whose best path begins it there.
	begins [mostAlignedSteps]uint32
}

// align is the Viterbi algorithm. There must be a step for each phone.
func align(sounds *track.Track, from, to int64, phones []uint8, budget *bound.Budget) alignment {
	a, steps := alignment{phones: phones}, int(to-from)
	var costs [mostAlignedPhones + 1]float32 // by the number of phones begun
	for begun := range phones {
		costs[begun+1] = math.MaxFloat32
	}
	for t := range steps {
		step := sounds.Step(from + int64(t))
		blank := step.Cost(segment.Blank)
		for i := min(t, len(phones)-1); i >= max(0, len(phones)-steps+t); i-- {
			own := step.Cost(phones[i])
			costs[i+1] += min(own, blank)
			if begin := costs[i] + own; begin <= costs[i+1] {
				costs[i+1] = begin
				a.begins[t] |= 1 << i
			}
		}
		costs[0] += blank
	}
	*budget -= bound.Budget(steps*stepWork + (steps-len(phones)+1)*len(phones)/cellsPerWork)
	a.cost = costs[len(phones)]
	return a
}

// fitOf goes back along an alignment.
func (e *Estimator) fitOf(a *alignment, from, to int64, budget *bound.Budget) fit {
	sounds, f := e.utterance.Track, fit{phones: float32(len(a.phones)), cost: a.cost}
	*budget -= bound.Budget(stepWork * (int(to-from) + len(a.phones)))
	for at, i := to-1, len(a.phones)-1; at >= from; at-- {
		step := sounds.Step(at)
		f.asNothing += step.Cost(segment.Blank)
		heard := step.Likeliest
		isNew := heard != segment.Blank && (at == from || heard != sounds.Step(at-1).Likeliest)
		if isNew && (i > 0 || i == 0 && a.begins[at-from]&1 == 0) {
			f.starts += chanceFrom(step.Marks().WordStart)
		}
		switch {
		case i >= 0 && a.begins[at-from]>>i&1 == 1:
			surprise := e.mistake(&f, &step, a.phones[i])
			f.heard, f.doubt = f.heard+exp(-step.Cost(a.phones[i])-step.Doubt()), f.doubt+step.Doubt()
			if heard == segment.Blank {
				f.missing += surprise
			}
			if i == len(a.phones)-1 {
				f.last = surprise
			}
			if e.isVowel(a.phones[i]) {
				f.vowels, f.stressed = f.vowels+1, f.stressed+oneIf(heard != segment.Blank)*chanceFrom(step.Marks().Stress)
			}
			if i == 0 {
				f.opening = (1 - exp(-step.Cost(segment.Blank)-step.Doubt())) * step.Marks().WordStart
			}
			f.first, i = surprise, i-1
		case isNew && (i < 0 || heard != a.phones[i]):
			f.added += e.mistake(&f, &step, segment.Blank)
		}
	}
	return f
}

func (e *Estimator) isVowel(phone uint8) bool     { return e.settings.Vowels>>phone&1 != 0 }
func (e *Estimator) isObstruent(phone uint8) bool { return e.settings.Obstruents>>phone&1 != 0 }

// mistake adds the surprise of a step at which a phone, or nothing new, was meant.
func (e *Estimator) mistake(f *fit, step *track.Step, meant uint8) (surprise float32) {
	if e.witness != nil {
		e.witness.Pair(meant, step.Likeliest)
	}
	surprise = min(step.Cost(meant), e.weights.surprises[meant][step.Likeliest])
	f.surprise, f.worst = f.surprise+surprise, max(f.worst, surprise)
	if surprise > f.firmest {
		f.firmest = max(f.firmest, surprise*exp(-2*step.Doubt()))
	}
	return surprise
}
