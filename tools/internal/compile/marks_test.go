package compile_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/compile"
)

// hearMarked plays phones as a faultless network would. "|" comes before each word, and 1 follows a stressed vowel.
// A phone with "?" after it may as well be absent.
func (c *compiled) hearMarked(t *testing.T, script string) *decoder.Result {
	t.Helper()
	d, err := decoder.New(c.bundle, decoder.DefaultOptions())
	if err != nil {
		t.Fatal(err)
	}
	const levelDB, sure = 80, 5
	push := func(steps int, marks decoder.Marks, names ...string) {
		scores := slices.Repeat([]float32{-14}, len(c.bundle.Phones))
		for _, name := range names {
			scores[slices.Index(c.bundle.Phones, name)] = -float32(math.Log(float64(len(names))))
		}
		for range steps {
			if _, err := d.PushMarkedScores(scores, levelDB, marks); err != nil {
				t.Fatal(err)
			}
		}
	}
	blank, odds := c.bundle.Phones[0], map[bool]float32{true: sure, false: -sure}
	push(10, decoder.Marks{Stress: -sure}, blank)
	for phone := range strings.FieldsSeq(script) {
		names := []string{strings.Trim(phone, "|1?")}
		if strings.HasSuffix(phone, "?") {
			names = append(names, blank)
		}
		push(1, decoder.Marks{WordStart: odds[phone[0] == '|'], Stress: odds[strings.Contains(phone, "1")]}, names...)
		push(2, decoder.Marks{Stress: -sure}, blank)
	}
	push(10, decoder.Marks{Stress: -sure}, blank)
	return d.Finish()
}

func TestWordStartsTellApartSentencesOfTheSamePhones(t *testing.T) {
	c := grammar("public <a> = nitrate | night rate;").compile(t)
	for script, want := range map[string]string{"|N AY1 T R EY1 T": "nitrate", "|N AY1 T |R EY1 T": "night rate"} {
		if got := c.hearMarked(t, script); string(got.Text) != want {
			t.Errorf("%s: %q", script, got.Text)
		}
	}
}

func TestStressTellsTensFromTeens(t *testing.T) {
	dir := files{"a.gram": "public <a> = (forty | fourteen) nights;", "b.csv": "name\nforty nights\nfourteen nights\n"}.write(t)
	arpa := "\\data\\\nngram 1=5\n\n\\1-grams:\n-99 <s>\n-0.6 </s>\n-0.6 forty\n-0.6 fourteen\n-0.6 nights\n\n\\end\\\n"
	if err := os.WriteFile(filepath.Join(dir, "c.arpa"), []byte(arpa), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"a.gram", "b.csv", "c.arpa"} {
		c, err := compilePath(filepath.Join(dir, name), compile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for vowel, want := range map[string]string{"IY": "forty nights", "IY1": "fourteen nights"} {
			if got := c.hearMarked(t, "|F AO1 R T "+vowel+" N? |N AY1 T S"); string(got.Text) != want {
				t.Errorf("%s, with %s: %q", name, vowel, got.Text)
			}
		}
	}
}

func TestAValueThatSoundsLikeNoOtherIsBlamedOnTheSlotOfItsPlace(t *testing.T) {
	c := grammar("public <a> = ((one | two) {count} [(small | medium) {size}] (coffees | teas) {item} [to go {where}])+;").compile(t)
	const huge, two, coffees = " |HH Y UW1 JH ", " |T UW1 ", " |K AO1 F IY Z "
	for script, want := range map[string]string{
		two + huge + coffees: "unknown_word [size]",
		two + "|S M AO1 L |T IY1 Z" + two + huge + coffees: "unknown_word [size]",
		"|D OW1 N T" + two + coffees:                       "extra_speech",
	} {
		got := c.hearMarked(t, script)
		blame := got.Reason.String()
		if slices.Contains(got.Understood.Unknown, "size") {
			blame += fmt.Sprint(" ", got.Understood.Unknown)
		}
		if blame != want {
			t.Errorf("%s: %q, %v %v", script, got.Text, got.Reason, got.Understood.Unknown)
		}
	}
}
