//go:build calibrate

package calibrate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/ngram"
)

// A grammar is one that was made for a script, and what its words mean.
type grammar struct {
	text, extension string
	wake            []string
	// filler is one more than the language has, or empty.
	filler string
	loose  bool
	// strict says that every word matters. Otherwise the idle ones do not, nor light ones but for the keys.
	strict     bool
	keys, idle []string
	// standsFor has the script's word for each that means the same.
	standsFor map[string]string
}

// jsgf makes an intent of each expansion.
func jsgf(expansions ...string) *grammar {
	text := "#JSGF V1.0;\ngrammar made;\n"
	for i, expansion := range expansions {
		text += fmt.Sprintf("public <intent%d> = %s;\n", i, expansion)
	}
	return &grammar{text: text, extension: ".gram"}
}

func either(choices []string) string {
	return "(" + strings.Join(slices.Compact(slices.Sorted(slices.Values(choices))), " | ") + ")"
}

// isChoice reports that one of a script's words is what either makes.
func isChoice(word string) bool { return strings.HasPrefix(word, "(") }

// grammarFor draws a shape that a user might write for such words.
func (m maker) grammarFor(s script, f flaw) (*grammar, error) {
	// Where any number of words will do, only a word that is lacking is a flaw.
	var anyLength float64
	if f == noFlaw || f == lacksWord || f == unrelated && !isChoice(s.words[0]) {
		anyLength = 1
	}
	if (areDigits(s.words) || areLetters(s.words)) && m.chance(0.9) {
		return m.code(s, anyLength), nil
	}
	switch m.byShare(18, 68, 5*anyLength, 7*anyLength) {
	case 0:
		return m.withTalk(s, m.sentences), nil
	case 1:
		return m.withTalk(s, m.slots), nil
	case 2:
		return m.loop(s), nil
	}
	return m.nGram(s)
}

// withTalk may make a grammar loose, and may leave some of the script's words to a filler, since few recordings have real ones.
func (m maker) withTalk(s script, shape func(script) *grammar) *grammar {
	loose, n := m.chance(0.1), len(s.words)
	if n < 3 || isChoice(s.words[0]) || !m.chance(0.08+0.6*oneIf(loose)) {
		g := shape(s)
		g.loose = loose
		return g
	}
	first, count := oneOf(m.study, 0, 0, 0, n-1, n-1, m.random.IntN(n)), 1
	if loose && first == 0 {
		count += m.random.IntN(min(3, n-2))
	}
	filler := s.words[first : first+count]
	if m.phonesIn(filler) > bundle.MaxFillerPhones-4 || s.changed >= first && s.changed < first+count {
		return shape(s)
	}
	if s.changed > first {
		s.changed -= count
	}
	s.words = slices.Concat(s.words[:first], s.words[first+count:])
	g := shape(s)
	g.loose, g.filler, g.idle = loose, strings.Join(filler, " "), slices.Concat(g.idle, filler)
	return g
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func (m maker) code(s script, anyLength float64) *grammar {
	one, many := "<harken.digit>", "<harken.digits>"
	if !areDigits(s.words) {
		one, many = "<harken.letter>", "<harken.letters>"
	}
	g := jsgf([]string{strings.Repeat(one+" {character} ", len(s.words)), many + " {code}"}[m.byShare(3, 2*anyLength)])
	g.strict, g.standsFor = true, map[string]string{"oh": "zero"}
	return g
}

func (m maker) otherPhrases(count int) (texts []string) {
	for range count {
		words := oneOf(m.study, m.phrases...)
		texts = append(texts, strings.Join(words[:min(len(words), 1+m.random.IntN(6))], " "))
	}
	return texts
}

// sentences has no slots, and may have one that differs from the script by a word.
func (m maker) sentences(s script) *grammar {
	texts := append(m.otherPhrases(oneOf(m.study, 0, 2, 5, 10, 25)), strings.Join(s.words, " "))
	if m.chance(0.3) && !isChoice(s.words[0]) {
		twin, at := slices.Clone(s.words), m.contentWord(s.words)
		twin[at] = oneOf(m.study, m.anyWord(), m.nearWord(twin[at], 1))
		texts = append(texts, strings.Join(twin, " "))
	}
	if m.chance(0.5) {
		return jsgf(either(texts))
	}
	return jsgf(slices.Compact(slices.Sorted(slices.Values(texts)))...)
}

// values are those of a slot beside one of the script's.
func (m maker) values(value string) string {
	switch {
	case isChoice(value):
		return value
	case value == "a" || value == "an":
		return "(a | an | <harken.small_integer>)"
	case slices.Contains(numberNames, value) && m.chance(0.7):
		return oneOf(m.study, "<harken.small_integer>", "(a | <harken.small_integer>)")
	case value == "on" || value == "off":
		return "(on | off)"
	}
	choices := []string{value}
	for range []int{1, 2, 4, 8, 20, 60, 400}[m.byShare(10, 20, 30, 20, 12, 5, 2)] {
		choices = append(choices, m.anyWord())
		if m.chance(0.2) {
			choices[len(choices)-1] += " " + m.anyWord()
		}
	}
	if first, rest, _ := strings.Cut(value, " "); m.chance(0.2) {
		choices = append(choices, strings.TrimSpace(m.nearWord(first, oneOf(m.study, 1, 2))+" "+rest))
	}
	return either(choices)
}

// slots has some of the script's words as values among others, with optional parts and other ways to say the rest.
func (m maker) slots(s script) *grammar {
	n := len(s.words)
	inSlot := make([]bool, n)
	for range 1 + m.random.IntN(1+n/2) {
		inSlot[m.contentWord(s.words)] = true
	}
	if s.changed >= 0 {
		inSlot[s.changed] = m.chance(0.8)
	}
	var parts, keys, idle []string
	standsFor, needed := map[string]string{}, false
	for i := 0; i < n; i++ {
		part, last := s.words[i], i == n-1
		counts := slices.Contains(numberNames, part) || part == "on" || part == "off" || (part == "a" || part == "an") && !last
		optional := (needed || !last) && n > 2 && (i > 0 || m.chance(0.3))
		switch {
		case isChoice(part):
			optional = false
		case inSlot[i] || counts && m.chance(0.6):
			keys = append(keys, part)
			if !last && n > 2 && !counts && (i+1 != s.changed || m.chance(0.3)) && m.chance(0.35) {
				i++
				// Each value has its own second word, or all end in one, as those in "milk" do.
				part, keys = oneOf(m.study, m.values(part+" "+s.words[i]), m.values(part)+" "+s.words[i]), append(keys, s.words[i])
			} else {
				part = m.values(part)
			}
			part, optional = fmt.Sprintf("(%s) {slot%d}", part, i), optional && (needed || i < n-1) && m.chance(0.35)
		case m.chance(0.25):
			same := oneOf(m.study, m.anyWord(), m.nearWord(part, 1), m.nearWord(part, 2))
			if !slices.Contains(s.words, same) {
				part, standsFor[same] = either([]string{part, same}), part
			}
			optional = false
		case optional && m.chance(0.1):
			idle = append(idle, part)
		default:
			optional = false
		}
		if optional {
			part = "[" + part + "]"
		}
		parts, needed = append(parts, part), needed || !optional
		if m.chance(0.12) {
			parts = append(parts, fmt.Sprintf("[%s%s {more%d}]", oneOf(m.study, "", "with ", "and "), m.values(m.anyWord()), i))
		}
	}
	g := jsgf(append(m.otherPhrases(oneOf(m.study, 0, 0, 1, 4)), strings.Join(parts, " "))...)
	g.keys, g.idle, g.standsFor = keys, idle, standsFor
	return g
}

func (m maker) loop(s script) *grammar {
	words := slices.Clone(s.words)
	for range oneOf(m.study, 3, 10, 30) {
		words = append(words, m.anyWord())
	}
	g := jsgf("(" + either(words) + " {word})+")
	g.strict = true
	return g
}

// nGram is a bigram of other phrases, or a unigram of the letters and numbers, that has the script's words too.
func (m maker) nGram(s script) (*grammar, error) {
	var texts [][]string
	for _, text := range m.otherPhrases(oneOf(m.study, 10, 40)) {
		texts = append(texts, strings.Fields(text))
	}
	order := 2
	if m.chance(0.3) {
		texts, order = [][]string{numberNames, strings.Split("bcdefghijklmnopqrstuvwxyz", "")}, 1
	}
	model, err := ngram.Estimate(append(texts, s.words), nil, order)
	if err != nil {
		return nil, err
	}
	return &grammar{text: string(model.ARPA()), extension: ".arpa", strict: true}, nil
}
