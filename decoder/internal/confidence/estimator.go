// Package confidence is the sixth stage: it turns what the search found into the chance that it is right.
//
// The N-best list gives the posteriors of the best path's meaning and slots (nbest.go, posteriors.go). Each word's phones
// are aligned with the network's scores (align.go), and the sound between and round the words is measured (heard.go).
// That evidence (gather.go) gives the inputs (inputs.go) of a small network for each word, each gap and the whole
// (weights.go). Their hazards add up to the sentence's and to each slot's (read.go, explain.go).
package confidence

import (
	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/endpoint"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/lattice"
	"github.com/harken-speech/harken/decoder/internal/meaning"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
)

// Settings size and steer an Estimator.
type Settings struct {
	// Costs are the search's, so that its penalties are not taken for sound that fits badly.
	Costs trellis.Costs
	// Words is the most words, and slots, in a sentence. NBest is the most sentences handed on, with the best.
	Words, NBest int
	// StepMs is the network's, and Grammars are all that a path may be of.
	StepMs   int64
	Grammars []bundle.Grammar
	// Vowels and Obstruents are as package segment gives them.
	Vowels, Obstruents uint64
}

// DoubtfulBelow is the confidence under which a slot is worth asking about again.
const DoubtfulBelow = 0.8

// MostUnknown slots are named in a reading.
const MostUnknown = 16

// A Reading is a path, what it means and how sure that is. It is valid until the Estimator is next called.
type Reading struct {
	Path *hypothesis.Path
	// Meaning is nil, and the rest are empty, if the path is lost or has overflowed.
	// An unfinished sentence has the intent and slots that are already certain.
	Meaning *meaning.Meaning
	// Words has a confidence for each word that is not a filler, and Slots one for each slot, up to Settings.Words.
	Words, Slots []float32
	// Spoken is the chance that the sound was something like a sentence of the grammar, Explained
	// that it was that and no more, and Confidence that it meant this.
	Spoken, Explained, Confidence float32
	// Mostly is Spoken, or the same without the worst word if that is more. It is set for the best path.
	Mostly float32
	// Reason is the likeliest way for the best path to be wrong. Unknown names its slots that
	// are doubtful, and those that it passes over or stops short of.
	Reason  Reason
	Unknown []string
}

// An Estimator weighs one utterance at a time. Call Begin, then Weigh and Read until each is done.
// For alternatives, go on with List, Weigh again, and Read for each.
type Estimator struct {
	settings     Settings
	weights      *Weights
	vocabularies map[*bundle.Grammar]*vocabulary

	utterance  *endpoint.Utterance
	best       *hypothesis.Path
	list       *lattice.NBest // nil if there is none
	standing   standing
	tally      tally
	posteriors posteriors
	// filled names the best path's slots, and passed has those that only other sentences fill.
	filled []string
	passed []passedSlot
	// spoken and confidence are the best path's.
	spoken, confidence float32
	// Of the alternatives, which follow the best, wanted are looked for and handed have been read.
	alternatives   []lattice.Sentence
	wanted, handed int

	// These are of the path that was read last.
	interpreter *meaning.Interpreter
	tokens      []int32
	scene       scene
	sentence    sentence
	// words has the fillers too, and said the places of the others.
	words   []word
	said    []int32
	reading Reading
	reader

	inputs  Inputs
	witness Witness // nil but in calibration
}

// A vocabulary is what is read off a grammar's graph at start-up.
type vocabulary struct {
	*pronunciations
	slotsBefore slotsBefore
}

// A Witness is shown the evidence for a path as it is weighed.
type Witness interface {
	// Pair is a phone of a word, or the blank between two, and the network's choice there.
	Pair(meant, heard uint8)
	// Ended is the step at which the utterance was closed.
	Ended(step int64)
	// Weighed is a part that comes after so many of the sentence's words. isSaid says that it is the next of them.
	Weighed(inputs *Inputs, saidBefore int, isSaid bool)
}

// New takes its memory from the arena. It has the interpreter, with room for a word more than the settings, from Begin to the last Read.
func New(arena *alloc.Arena, interpreter *meaning.Interpreter, settings Settings) *Estimator {
	alloc.Count[Estimator](arena)
	words := settings.Words
	e := &Estimator{
		settings:     settings,
		posteriors:   newPosteriors(arena, words),
		filled:       alloc.Make[string](arena, MostUnknown),
		passed:       alloc.Make[passedSlot](arena, mostPassedSlots),
		alternatives: alloc.Make[lattice.Sentence](arena, max(0, settings.NBest-1)),
		interpreter:  interpreter,
		tokens:       alloc.Make[int32](arena, words+1),
		words:        alloc.Make[word](arena, words),
		said:         alloc.Make[int32](arena, words),
		reading: Reading{Words: alloc.Make[float32](arena, words), Slots: alloc.Make[float32](arena, words),
			Unknown: alloc.Make[string](arena, MostUnknown)},
	}
	if !arena.Planning() {
		e.vocabularies = map[*bundle.Grammar]*vocabulary{}
		for i := range settings.Grammars {
			grammar := &settings.Grammars[i]
			e.vocabularies[grammar] = &vocabulary{pronunciationsOf(grammar), slotsBeforeOf(grammar)}
		}
	}
	return e
}

// ShowTo is for calibration.
func (e *Estimator) ShowTo(witness Witness) { e.witness = witness }

// Begin takes the weights, an utterance, its best path and its N-best list, which may be nil. All must last until the next Begin.
func (e *Estimator) Begin(weights *Weights, u *endpoint.Utterance, best *hypothesis.Path, list *lattice.NBest, budget *bound.Budget) {
	e.weights, e.utterance, e.best = weights, u, best
	if e.witness != nil {
		e.witness.Ended(u.End)
	}
	e.begin(list, 0, budget)
}

// List takes the list that the alternatives come from. It is weighed after the best path is read, so that it cannot change the result.
func (e *Estimator) List(list *lattice.NBest, budget *bound.Budget) {
	e.begin(list, cap(e.alternatives), budget)
}

func (e *Estimator) begin(list *lattice.NBest, alternatives int, budget *bound.Budget) {
	e.list, e.alternatives, e.wanted, e.handed = list, e.alternatives[:0], alternatives, 0
	e.filled, e.passed, e.tally, e.reader = e.filled[:0], e.passed[:0], tally{}, reader{}
	e.posteriors.reset()
	if list != nil {
		e.posteriors.lattice = list.Lattice()
		e.standing = standing{words: lattice.KeyOf(e.best), excess: max(e.best.Cost-list.Lattice().BestCost(), 0)}
		*budget -= bound.Budget(len(e.best.Words))
	}
}

// HasAlternative reports whether Read has another sentence to give.
func (e *Estimator) HasAlternative() bool { return e.handed < len(e.alternatives) }

func (e *Estimator) interpret(path *hypothesis.Path) *meaning.Meaning {
	tokens := path.Tokens(e.tokens)
	if path.FinalToken != bundle.None {
		tokens = append(tokens, path.FinalToken)
	}
	return e.interpreter.Run(path.Grammar, tokens)
}
