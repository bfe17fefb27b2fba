package language

import (
	"slices"
	"strings"
	"testing"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/lexicon"
)

func FuzzStress(f *testing.F) {
	phones, _ := lexicon.NewPhoneSet([]string{"T", "IY", "a1"}, nil)
	want := StressPattern{{1, bundle.AnyStress}, {2, bundle.Stressed}, {2, bundle.Unstressed}, {3, bundle.AnyStress}, {3, bundle.Stressed}}
	if got, err := parseStress(phones, " T IY1 IY0 a1 a11"); err != nil || !slices.Equal(got, want) {
		f.Errorf("%v, %v", got, err)
	}
	for _, seed := range []string{"T IY1", "", "1", "IY2", "T0 \xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if pattern, err := parseStress(phones, text); err == nil && (len(pattern) == 0 || len(pattern) != len(strings.Fields(text))) {
			t.Errorf("%q gave %v", text, pattern)
		}
	})
}
