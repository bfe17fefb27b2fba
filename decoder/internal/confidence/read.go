package confidence

import (
	"slices"

	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/lattice"
)

// A reader is how far the reading of one path has come.
type reader struct {
	pass, item int
	// aligned counts the words that have their fit, and gathered is for the next.
	aligned  int
	gathered gathering
	// all adds up the hazards of the parts that have been weighed.
	all hazards
}

// A pass is called with item 0, 1 and so on, each a piece of work, until it reports that there is no such item.
var passes = [...]func(e *Estimator, item int, budget *bound.Budget) (found bool){
	once((*Estimator).choosePath), once((*Estimator).beginReading),
	(*Estimator).alignWord, (*Estimator).gatherWord, (*Estimator).gatherGap, (*Estimator).gatherSlot, once((*Estimator).gatherLead),
	(*Estimator).weighGap, (*Estimator).weighWord, once((*Estimator).weighWhole), (*Estimator).rateSlot,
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
		// The first two passes find the words, and the rest need some.
		if e.pass == len(passes) || e.pass > 1 && len(e.said) == 0 {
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
	e.words, e.said, e.sentence = e.words[:0], e.said[:0], sentence{leastHeard: 1}
	if !r.Path.Lost && !r.Path.Overflowed {
		r.Meaning = e.interpret(r.Path)
		e.scene = e.sceneOf(r.Path)
		*budget -= bound.Budget(wordWork*len(r.Path.Words)) + r.Meaning.Work
		e.placeWords(budget)
	}
}

// productsPerWork of a network make one unit of work.
const productsPerWork = 8

// weigh runs the network of e.inputs, which are of a word, of the gap before it, or of the whole.
func (e *Estimator) weigh(word int, budget *bound.Budget) (ways hazards, notSaid float32) {
	*budget -= bound.Budget((e.inputs.nonZero + Outputs) * Hidden / productsPerWork)
	if e.witness != nil {
		saidBefore, isSaid := slices.BinarySearch(e.said, int32(word))
		e.witness.Weighed(&e.inputs, saidBefore, isSaid && e.inputs.Part == Word)
	}
	outputs := e.weights.networks[e.inputs.Part].run(&e.inputs)
	ways = hazards(outputs[:NotSaid])
	e.all.add(&ways)
	return ways, outputs[NotSaid]
}

func (e *Estimator) weighGap(i int, budget *bound.Budget) bool {
	if i > len(e.words) || e.reading.Path.Grammar.Wake {
		return false
	}
	*budget--
	if g := e.gapAt(i); g.exists() {
		e.gapInputs(i)
		g.hazards, _ = e.weigh(i, budget)
		e.atLeast(&g.hazards, AsExtraSpeech, g.wordHazard(e.scene.counts))
		e.atLeast(&g.hazards, AsUnclear, max(g.hiddenHazard(), e.pauseHazard(i)))
	}
	return true
}

func (e *Estimator) weighWord(i int, budget *bound.Budget) bool {
	if i == len(e.words) {
		return false
	}
	r, w := &e.reading, &e.words[i]
	e.wordInputs(i)
	ways, notSaid := e.weigh(i, budget)
	w.hazards = ways
	e.atLeast(&w.hazards, AsUnclear, e.blendHazard(i))
	if w.filler {
		e.passFiller(w)
	} else {
		r.Words = append(r.Words, min(exp(-notSaid), w.posterior.ceiling()))
	}
	return true
}

func (e *Estimator) weighWhole(budget *bound.Budget) {
	part, unheard := Sentence, e.sentence.fit.unheardHazard()
	if e.reading.Path.Grammar.Wake {
		part, unheard = Wake, 0
	}
	e.wholeInputs(part)
	_, other := e.weigh(0, budget)
	e.sentence.other = other + unheard
}

func (e *Estimator) rateSlot(i int, budget *bound.Budget) bool {
	r := &e.reading
	slots := r.Meaning.Slots
	if i == min(len(slots), cap(r.Slots)) {
		return false
	}
	r.Slots = append(r.Slots, min(exp(-e.slotHazard(slots[i])), e.slotPosterior(i).ceiling()))
	*budget -= bound.Budget(wordWork + i + 4*len(e.saidIn(slots[i])))
	return true
}

// conclude gives the sentence its confidence. An alternative has the best one's, times its odds against that.
func (e *Estimator) conclude(budget *bound.Budget) {
	r := &e.reading
	if !e.readsBest() {
		odds := float32(lattice.Weight(max(0, e.alternatives[e.handed].Excess-e.standing.excess), PosteriorScale))
		r.Spoken, r.Confidence, e.handed = e.spoken, e.confidence*odds, e.handed+1
		return
	}
	switch spoken := exp(-e.sentence.other); {
	case len(r.Words) == 0:
	case e.best.Grammar.Wake:
		r.Spoken, r.Explained, r.Confidence = spoken, spoken, spoken
	case e.scene.dictated:
		r.Spoken, r.Explained, r.Confidence = spoken, spoken, spoken*exp(-e.all.total())
	default:
		r.Spoken, r.Explained = spoken, spoken*exp(e.all[AsUnclear]-e.all.total())
		r.Confidence, r.Reason = spoken*min(exp(-e.all.total()), e.posteriors.meaning.ceiling()), e.all.reason()
		if e.scene.free {
			r.Confidence = ofFreeSpeech(r.Confidence)
		}
		e.nameUnknown(r, budget)
		*budget -= bound.Budget(2*len(e.words) + len(r.Slots))
	}
	e.spoken, e.confidence, r.Mostly = r.Spoken, r.Confidence, r.Spoken
}
