package decoder

import (
	"os"
	"slices"
	"testing"

	"github.com/harken-speech/harken/decoder/internal/fixture"
)

func TestAShortCommandIsNotCutOutOfRunningSpeech(t *testing.T) {
	for script, want := range map[string][]string{
		"600 jam 900":                     {"jam"},
		"blah blah 1500 jam 900":          {"jam"},
		"jam 450 toast 900":               {"jam", "toast"},
		"blah blah jam 900":               nil,
		"blah jam blah toast blah 900":    nil,
		"blah toast jam toast blah 900":   nil,
		"600 blah blah blah blah jam 900": nil,
	} {
		b := testBundle()
		b.Grammars = append(b.Grammars[:0], fixture.Grammar("short", "jam", "toast"))
		options := DefaultOptions()
		options.Continuous = true
		d, err := New(b, options)
		if err != nil {
			t.Fatal(err)
		}
		if results := listen(t, d, fixture.Say(script)); !slices.Equal(accepted(results), want) {
			t.Errorf("%q gave %v", script, results)
		}
	}
}

func TestWordsThatSoundTheSameAreDoubtful(t *testing.T) {
	_, result := hear(t, fixture.Grammar("order", "give me jam", "give me jamb"), fixture.Say("give me jam"), func(*Options) {})
	if result.Status != Accepted || result.Confidence > 0.51 || !result.Slots[0].Doubtful {
		t.Errorf("%v at %v with %+v", result.Status, result.Confidence, result.Slots)
	}
}

func TestABriefEndingSurvivesAPause(t *testing.T) {
	_, result := hear(t, fixture.Grammar("code", "jam", "jam e"), fixture.Say("jam 600 e 600"), func(*Options) {})
	if string(result.Text) != "jam e" {
		t.Errorf("heard %q", result.Text)
	}
}

func TestASentenceIsNotStretchedOverScrapsOfOtherTalk(t *testing.T) {
	grammar := fixture.Grammar("order", "give me jam", "give me jam cancel")
	for _, c := range []struct{ before, beforeEachPhone, want string }{
		{"1500", "0", "give me jam cancel"},
		{"0", "90", "give me jam cancel"},
		{"0", "330", "give me jam"},
	} {
		steps := fixture.Say("give me jam " + c.before)
		for phone := range slices.Chunk(fixture.Say("cancel"), 3) {
			phone[0][0] = -1 // It is hardly likelier than a blank.
			steps = slices.Concat(steps, fixture.Say(c.beforeEachPhone), phone)
		}
		if _, result := hear(t, grammar, steps, func(*Options) {}); string(result.Text) != c.want {
			t.Errorf("%+v gave %q", c, result.Text)
		}
	}
}

func TestAWakePhraseIsLessSureAfterOtherSpeech(t *testing.T) {
	// Scores get a model's own weights only if the bundle has it.
	english, err := os.ReadFile("internal/model/english.hkm")
	if err != nil {
		t.Fatal(err)
	}
	b := testBundle()
	b.Model = english
	confidence := func(before string) (highest float32) {
		d, err := New(b, Options{Continuous: true, Sensitivity: 1})
		if err != nil {
			t.Fatal(err)
		}
		_ = d.Use("wake")
		for _, scores := range fixture.Say(before + " harken 900") {
			if events, _ := d.PushScores(scores); events&EventResult != 0 {
				highest = max(highest, d.Result().Confidence)
			}
		}
		return highest
	}
	alone, afterAPause, inOneBreath := confidence("600"), confidence("blah blah 4000"), confidence("blah blah")
	if odds := func(p float32) float32 { return p / (1 - p) }; alone < 0.8 || afterAPause < alone-0.01 || odds(inOneBreath) > odds(alone)/2 {
		t.Errorf("%v alone, %v after a pause, %v in one breath", alone, afterAPause, inOneBreath)
	}
}
