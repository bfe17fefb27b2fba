package confidence

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// A Chance is one question about a result. Its log odds of going well are its terms, times their weights.
type Chance uint8

// The chances. Those from KeyWord to Chosen are ways for a sentence to be wrong, and their odds against add up.
const (
	Spoken    Chance = iota // the sound was something like a sentence of the grammar
	KeyWord                 // a word of a slot, or of a sentence with none, was that word and no other
	OtherWord               // the same for any other word
	Said                    // a word was said at all
	Opening                 // and so were the first words
	Gap                     // nothing was said between two words
	Before                  // nothing was said before the sentence
	After                   // nor after it
	Drowned                 // no word was hidden by a far louder sound
	Chosen                  // no other meaning of the grammar was meant
	Dictated                // an n-gram's sentence has every word right
	Wake                    // a wake phrase was said
	Value                   // a word or a slot was not another of the grammar's
	chances
)

var chanceNames = [chances]string{"spoken", "key_word", "other_word", "said", "opening", "gap", "before", "after", "drowned", "chosen", "dictated", "wake", "value"}

// String is the name under which a model file has the chance's weights.
func (c Chance) String() string { return chanceNames[c] }

const mostTerms = 24

// Terms are the inputs of one chance, in a fixed order.
type Terms struct {
	Chance Chance
	Values [mostTerms]float32
	Count  int
	// Harms has a bit for each term whose weight must not be above 0. That keeps the weights sane beyond the examples.
	Harms uint32
	// names, if set, collects each term's.
	names *[]string
}

func (t *Terms) begin(chance Chance) {
	t.Chance, t.Count, t.Harms = chance, 0, 0
	t.add("bias", 1)
}

func (t *Terms) add(name string, value float32) {
	t.Values[t.Count] = value
	if t.Count++; t.names != nil {
		*t.names = append(*t.names, name)
	}
}

func (t *Terms) harm(name string, value float32) {
	t.Harms |= 1 << t.Count
	t.add(name, value)
}

// TermNames are in the order of Terms.Values.
func (c Chance) TermNames() (names []string) {
	t, s := Terms{names: &names}, new(Sentence)
	switch c {
	case Spoken:
		t.spoken(s)
	case KeyWord, OtherWord:
		t.word(s, new(Word))
	case Said:
		t.said(s, new(Word))
	case Opening:
		t.opening(s)
	case Gap:
		t.gap(s, new(Word))
	case Before, After:
		t.side(c, s)
	case Drowned:
		t.drowned(s)
	case Chosen, Dictated:
		t.chosen(c, s)
	case Wake:
		t.wake(s)
	default:
		t.value(s, Span{})
	}
	return names
}

// Weights belong to one acoustic model and one set of costs.
type Weights [chances][mostTerms]float32

// Set replaces the weights of each chance that is named. A term that is left out weighs nothing.
func (w *Weights) Set(named map[string]map[string]float32) error {
	for _, name := range slices.Sorted(maps.Keys(named)) {
		chance := slices.Index(chanceNames[:], name)
		if chance < 0 {
			return fmt.Errorf("it has weights for the chance %q, which this version of Harken does not know", name)
		}
		w[chance] = [mostTerms]float32{}
		known := Chance(chance).TermNames()
		for _, term := range slices.Sorted(maps.Keys(named[name])) {
			place := slices.Index(known, term)
			if place < 0 {
				return fmt.Errorf("it has a weight for the term %q of the chance %q, which this version of Harken does not know", term, name)
			}
			w[chance][place] = named[name][term]
		}
	}
	return nil
}

// mostLogOdds keeps sums of odds finite.
const mostLogOdds = 40

// against gives the odds that the chance goes badly.
func (w *Weights) against(t *Terms) float32 {
	var sum float32
	for i, value := range t.Values[:t.Count] {
		sum += value * w[t.Chance][i]
	}
	if !(sum > -mostLogOdds) { // NaN too
		sum = -mostLogOdds
	}
	return exp(-sum)
}

func chanceOf(against float32) float32 { return 1 / (1 + against) }

func logit(p float32) float32 {
	const least = 0.001
	p = min(max(p, least), 1-least)
	return log(p / (1 - p))
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
func log(x float32) float32  { return float32(math.Log(float64(x))) }
func exp(x float32) float32  { return float32(math.Exp(float64(x))) }

func oneIf(condition bool) float32 {
	if condition {
		return 1
	}
	return 0
}
