package eval

import (
	"maps"
	"slices"

	"github.com/harken-speech/harken/decoder/bundle"
)

// A Vocabulary holds what a result can contain, so that a label that none can match is not blamed on recognition.
type Vocabulary struct{ words, names map[string]bool }

// NewVocabulary covers every grammar of a bundle.
func NewVocabulary(b *bundle.Bundle) Vocabulary {
	v := Vocabulary{map[string]bool{}, map[string]bool{}}
	for _, grammar := range b.Grammars {
		for _, written := range grammar.Words {
			for _, word := range Words(written) {
				v.words[word] = true
			}
		}
		v.names[grammar.Intent] = true
		for _, name := range grammar.Strings {
			v.names[name] = true
		}
	}
	return v
}

// UnknownNames returns the label's intent and slot names that are in no grammar.
func (v Vocabulary) UnknownNames(item *Item) []string {
	if item.Intent == "" {
		return nil
	}
	slots := Slots{}
	for _, group := range append([]Slots{item.Slots}, item.Groups...) {
		maps.Copy(slots, group)
	}
	names := append([]string{item.Intent}, slices.Sorted(maps.Keys(slots))...)
	return slices.DeleteFunc(names, func(name string) bool { return v.names[name] })
}

// Unknown returns the label's words or names that keep any result from being exact.
func (v Vocabulary) Unknown(item *Item) []string {
	// With an intent, the words need not be the grammar's for the result to be right.
	if item.Reject || item.Intent != "" {
		return v.UnknownNames(item)
	}
	return slices.DeleteFunc(Words(item.Text), func(word string) bool { return v.words[word] })
}
