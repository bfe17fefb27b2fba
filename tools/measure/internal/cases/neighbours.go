package cases

import (
	"strings"

	"github.com/harken-speech/harken/tools/internal/language/english"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

// neighbours returns the dictionary's words that have one phone or two in place of two of a word's, as "blue" has for "black".
func (b *Bench) neighbours(word string) ([]string, error) {
	return lab.Once(&b.near, word, func() (words []string, _ error) {
		pack, err := english.Pack()
		if err != nil {
			return nil, err
		}
		said := pack.Lexicon.Lookup(word)
		if len(said) == 0 || len(said[0]) < 3 {
			return nil, nil
		}
		for other, phones := range pack.Lexicon.BuiltIn() {
			if lost, gained := difference(said[0], phones); lost == 2 && (gained == 1 || gained == 2) && !strings.ContainsAny(other, "'.-") {
				words = append(words, other)
			}
		}
		return words, nil
	})
}

// difference counts the phones of each between the beginning and the ending that they share.
func difference(a, b []uint8) (ofA, ofB int) {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a), len(b)
}
