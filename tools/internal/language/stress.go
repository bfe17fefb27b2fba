package language

import (
	"fmt"
	"strings"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/lexicon"
)

// A StressPattern is a pronunciation, with the stress of some of its phones. It is never empty.
type StressPattern []StressedPhone

// A StressedPhone is one of a StressPattern's.
type StressedPhone struct {
	Phone  uint8
	Stress bundle.Stress
}

// parseStress takes phones as CMUdict writes them: 1 after a stressed one, and 0 after an unstressed one.
func parseStress(phones *lexicon.PhoneSet, text string) (pattern StressPattern, _ error) {
	for name := range strings.FieldsSeq(text) {
		stress := map[byte]bundle.Stress{'0': bundle.Unstressed, '1': bundle.Stressed}[name[len(name)-1]]
		if phones.Has(name) {
			stress = bundle.AnyStress
		} else if stress == bundle.AnyStress || len(name) == 1 || !phones.Has(name[:len(name)-1]) {
			return nil, fmt.Errorf("stress: %q in %q is not a phone, with 0, 1 or nothing after it", name, text)
		} else {
			name = name[:len(name)-1]
		}
		pattern = append(pattern, StressedPhone{phones.Numbers(name)[0], stress})
	}
	if len(pattern) == 0 {
		return nil, fmt.Errorf("stress: %q has no phones", text)
	}
	return pattern, nil
}
