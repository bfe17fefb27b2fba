//go:build calibrate

package calibrate

import (
	"slices"
	"strings"

	"github.com/harken-speech/harken/decoder"
)

// A flaw is how a grammar differs from what was said to it.
type flaw int

const (
	noFlaw flaw = iota
	lacksWord
	hasNearWord
	lacksBeginning
	lacksMiddle
	lacksEnd
	hasMoreBefore
	hasMoreWithin
	hasMoreAfter
	unrelated
	// inMenu is noFlaw for an order, which is tried only once.
	inMenu
	// The rest are for wake phrases.
	wakeSaid
	wakePartlySaid
	wakeNearlySaid
	wakeUnrelated
	flaws
)

// A lesson says how much a flaw weighs in the fit, which sets what a confidence means, and how often it is tried.
// Both are shares, among commands and again among wake phrases. A flaw weighs more than a kiosk meets it, the more so the
// more harm it does: one word more may be a "don't". way is how its results are wrong.
type lesson struct {
	name          string
	weight, tried float64
	way           int
}

var lessons = [flaws]lesson{
	noFlaw:         {"in the grammar", 112, 36, decoder.AsUnclear},
	lacksWord:      {"a word is lacking", 25, 15, decoder.AsUnknownWord},
	hasNearWord:    {"a near word stands for one", 4, 10, decoder.AsUnknownWord},
	lacksBeginning: {"more is said before", 36, 7, decoder.AsExtraSpeech},
	lacksMiddle:    {"more is said within", 22, 6, decoder.AsExtraSpeech},
	lacksEnd:       {"more is said after", 39, 5, decoder.AsExtraSpeech},
	hasMoreBefore:  {"the beginning is not said", 56, 9, decoder.AsFragment},
	hasMoreWithin:  {"a word is not said", 12, 4, decoder.AsFragment},
	hasMoreAfter:   {"the end is not said", 15, 3, decoder.AsFragment},
	unrelated:      {"other talk, or noise", 56, 10, decoder.AsUnclear},
	inMenu:         {"on the menu", 104, 25, decoder.AsUnclear},
	wakeSaid:       {"the wake phrase", 30, 35, decoder.AsUnclear},
	wakePartlySaid: {"a part of the wake phrase", 10, 25, decoder.AsUnclear},
	wakeNearlySaid: {"nearly the wake phrase", 10, 20, decoder.AsUnclear},
	wakeUnrelated:  {"other talk, for a wake phrase", 300, 20, decoder.AsUnclear},
}

func (f flaw) weight() float32 { return float32(lessons[f].weight / lessons[f].tried) }

// mayPass reports that a result which means what was said, and has so many phones more, may be learnt as right. A small word that was not said
// is like a swallowed one. A stray "of" changes no meaning either, but the estimator cannot tell it from a "no", and must not learn to pass both.
func (f flaw) mayPass(morePhones int) bool {
	const smallWordPhones = 3
	return f < lacksBeginning || f > hasMoreAfter || f >= hasMoreBefore && morePhones <= smallWordPhones
}

// drawFlaw takes one from first up to end.
func (m maker) drawFlaw(first, end flaw) flaw {
	var shares []float64
	for _, l := range lessons[first:end] {
		shares = append(shares, l.tried)
	}
	return first + flaw(m.byShare(shares...))
}

// A script is the words that a grammar is made for. The first may be a choice, in brackets.
type script struct {
	words []string
	// changed is the place of a word that stands for another, or -1.
	changed int
}

// damage reports false if the phrase is too short for the flaw.
func (m maker) damage(said []string, f flaw) (_ script, ok bool) {
	words, n := slices.Clone(said), len(said)
	other := m.anyWord
	if n > 1 && areDigits(words) {
		other = func() string { return oneOf(m.study, digitNames...) }
	}
	// Most often it is one word, such as a "don't", and now and then half of an order.
	some := oneOf(m.study, 1, 1, 1, 1, 2, 2, 3, 5)
	more := func() (words []string) {
		for len(words) < some {
			words = append(words, oneOf(m.study, other(), oneOf(m.study, m.running...)))
			if areDigits(said) && n > 1 {
				words[len(words)-1] = other()
			}
		}
		return words
	}
	switch f {
	case lacksWord, hasNearWord:
		at := m.contentWord(words)
		words[at] = m.anyWord()
		if f == hasNearWord {
			words[at] = m.nearWord(said[at], oneOf(m.study, 1, 2, 2, 3))
		}
		return script{words, at}, true
	case lacksBeginning:
		words = words[min(some, n-1):]
	case lacksEnd:
		words = words[:max(n-some, 1)]
	case lacksMiddle:
		if n > 2 {
			// The shorter of two, since an "or" or a "no" is the hardest to notice.
			at := 1 + m.random.IntN(n-2)
			if other := 1 + m.random.IntN(n-2); len(words[other]) < len(words[at]) && !slices.Contains(lightWords, words[other]) {
				at = other
			}
			words = slices.Delete(words, at, at+1)
		}
	case hasMoreBefore:
		if areDigits(said) || areLetters(said) || m.chance(0.4) {
			words = slices.Concat(more(), words)
			break
		}
		// A sound that begins in the middle of a word has a scrap of it, and the search has many ways to open a sentence.
		return script{slices.Concat([]string{m.opening()}, words[min(oneOf(m.study, 0, 1, 1, 2), n-1):]), -1}, true
	case hasMoreWithin:
		if n > 1 {
			words = slices.Insert(words, 1+m.random.IntN(n-1), other())
		}
	case hasMoreAfter:
		words = append(words, more()...)
	case unrelated:
		// A short sentence is the likeliest to be found in other sound, or one with many ways to begin.
		words = oneOf(m.study, m.phrases...)
		if m.chance(0.4) {
			return script{slices.Concat([]string{m.opening()}, words[:min(len(words), oneOf(m.study, 1, 2, 3, 5))]), -1}, true
		}
		return script{words[:min(len(words), oneOf(m.study, 1, 2, 3, 5, mostWords))], -1}, true
	default:
		return script{words, -1}, true
	}
	return script{words, -1}, len(words) != n
}

// opening is a choice of a few short phrases.
func (m maker) opening() string {
	var choices []string
	for range oneOf(m.study, 2, 5, 10) {
		words := oneOf(m.study, m.phrases...)
		choices = append(choices, strings.Join(words[:min(len(words), oneOf(m.study, 1, 2, 2, 3))], " "))
	}
	return either(choices) + oneOf(m.study, "", " a", " (a | an)", " the")
}

// contentWord is the place of a word that could fill a slot, if there is one.
func (m maker) contentWord(words []string) (at int) {
	for range 4 {
		at = m.random.IntN(len(words))
		if len(words[at]) > 2 && !slices.Contains(lightWords, words[at]) {
			break
		}
	}
	return at
}

// leastWakePhones are in a wake phrase that the compiler does not warn of.
const leastWakePhones = 6

// wakePhrase makes one that is said, or has a flaw. It is nil if the words are too few.
func (m maker) wakePhrase(said []string, f flaw) []string {
	if f == wakeUnrelated {
		said = oneOf(m.study, m.phrases...)
	}
	// Most phrases follow a pause, and most that only sound like one do not.
	if len(said) > 0 && m.chance(map[flaw]float64{wakeSaid: 0.12, wakePartlySaid: 0.3, wakeNearlySaid: 0.8, wakeUnrelated: 1}[f]) {
		said = said[m.random.IntN(len(said)):]
	}
	var words []string
	for wanted := leastWakePhones + oneOf(m.study, 0, 0, 1, 2, 4); len(words) < len(said) && m.phonesIn(words) < wanted; {
		words = append(words, said[len(words)])
	}
	if m.phonesIn(words) < leastWakePhones {
		return nil
	}
	switch at := m.random.IntN(len(words)); {
	case f == wakeNearlySaid:
		at = m.contentWord(words)
		words[at] = m.nearWord(words[at], oneOf(m.study, 2, 3, 3))
	case f == wakePartlySaid && (len(words) == 1 || m.chance(0.3)):
		words = slices.Insert(words, oneOf(m.study, 0, 0, len(words)), m.anyWord())
	case f == wakePartlySaid:
		words[oneOf(m.study, 0, at)] = m.anyWord()
	}
	return words
}
