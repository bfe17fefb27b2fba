//go:build calibrate

package calibrate

import (
	"bytes"
	"slices"
	"strings"

	"github.com/harken-speech/harken/tools/internal/lexicon"
)

var (
	digitNames  = strings.Fields("oh zero one two three four five six seven eight nine")
	numberNames = strings.Fields(`one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
		seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety`)
	// lightWords change no meaning, unless they fill a slot.
	lightWords = strings.Fields("a an the of my i me um uh please hi okay yeah thanks")
)

func areDigits(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(digitNames, word) })
}

func areLetters(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return len(word) > 1 })
}

// A vocabulary has the words and phrases that grammars are filled with.
type vocabulary struct {
	lexicon *lexicon.Lexicon
	phrases [][]string
	// distinct has each word once, and running as often as it was said.
	distinct, running []string
	// alike has the dictionary's words by their phones, and by those less any one.
	alike map[string][]string
}

// Longer words than mostAlikePhones seldom have a neighbour.
const mostAlikePhones = 9

func newVocabulary(words *lexicon.Lexicon, takes []take) *vocabulary {
	v := &vocabulary{lexicon: words, alike: map[string][]string{}}
	for _, t := range takes {
		if len(t.Words) > 0 {
			v.phrases, v.running = append(v.phrases, t.Words), append(v.running, t.Words...)
		}
	}
	v.distinct = slices.Compact(slices.Sorted(slices.Values(v.running)))
	for word, phones := range words.BuiltIn() {
		if len(phones) <= mostAlikePhones && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == "" {
			for _, key := range lessOnePhone(phones) {
				v.alike[key] = append(v.alike[key], word)
			}
		}
	}
	return v
}

func lessOnePhone(phones []uint8) []string {
	keys := []string{string(phones)}
	for i := range phones {
		keys = append(keys, string(phones[:i])+string(phones[i+1:]))
	}
	return keys
}

func (v *vocabulary) phonesIn(words []string) (phones int) {
	for _, word := range words {
		if said := v.lexicon.Lookup(word); len(said) > 0 {
			phones += len(said[0])
		}
	}
	return phones
}

// soundSame holds for two words that share a pronunciation.
func (v *vocabulary) soundSame(a, b string) bool {
	return a == b || slices.ContainsFunc(v.lexicon.Lookup(a), func(phones []uint8) bool {
		return slices.ContainsFunc(v.lexicon.Lookup(b), func(other []uint8) bool { return bytes.Equal(phones, other) })
	})
}

// A maker makes grammars.
type maker struct {
	*study
	*vocabulary
}

// anyWord is as often short as long.
func (m maker) anyWord() string {
	for range 10 {
		if word := oneOf(m.study, oneOf(m.study, m.distinct, m.running)...); len(word) > 2 && !slices.Contains(lightWords, word) {
			return word
		}
	}
	return m.distinct[0]
}

// nearWord is a word that differs from one by about so many phones, and is not just another form of it.
func (m maker) nearWord(word string, phones int) string {
	for range 20 {
		near := word
		for range phones {
			if said := m.lexicon.Lookup(near); len(said) > 0 {
				near = oneOf(m.study, append([]string{near}, m.alike[oneOf(m.study, lessOnePhone(said[0])...)]...)...)
			}
		}
		if !m.soundSame(near, word) && !strings.HasPrefix(near, word) && !strings.HasPrefix(word, near) {
			return near
		}
	}
	return m.anyWord()
}
