//go:build calibrate

package calibrate

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/internal/testkit"
)

func TestTheFitFindsTheChanceThatMadeItsExamples(t *testing.T) {
	random, surprise := rand.New(rand.NewPCG(1, 1)), slices.Index(decoder.WordPart.InputNames(), "surprise")
	chance := func(value float32) float64 { return 1 / (1 + math.Exp(float64(3*value-4))) }
	made := func(value float32) example {
		values := make([]float32, surprise+1)
		values[0], values[surprise] = 1, value
		return example{Spoken: true, Right: true, Parts: []part{{Kind: decoder.WordPart, Values: values}, {Kind: decoder.SentencePart, Values: values[:1]}}}
	}
	var examples []example
	for range 4000 {
		value := 2.5 * random.Float32()
		e := made(value)
		if random.Float64() > chance(value) {
			e.Right, e.Faults, e.Parts[0].Suspect = false, [][]int{{0}}, true
		}
		examples = append(examples, e)
	}
	fitted := fit(examples)
	for _, value := range []float32{0.2, 1, 1.5, 2.3} {
		e := made(value)
		if got := math.Exp(-e.hazard(fitted.forward(&e, nil))); math.Abs(got-chance(value)) > 0.05 {
			t.Errorf("at %v the chance is %.2f, want %.2f", value, got, chance(value))
		}
	}
}

func TestDifferencesAreRunsOfWords(t *testing.T) {
	for heard, want := range map[string][]difference{
		"a b c": nil, "a x c": {{[]string{"b"}, 1, 2}}, "b c": {{[]string{"a"}, 0, 0}}, "a b c x y": {{nil, 3, 5}},
		"x b": {{[]string{"a"}, 0, 1}, {[]string{"c"}, 2, 2}},
	} {
		if got := differences([]string{"a", "b", "c"}, strings.Fields(heard), func(a, b string) bool { return a == b }); !reflect.DeepEqual(got, want) {
			t.Errorf("%q: %v, want %v", heard, got, want)
		}
	}
}

// The example café's recordings are far too few for good weights, but they pass through every step.
func TestACalibratedModelLoadsAndHearsAsItDid(t *testing.T) {
	if os.Getenv("CI") != "true" {
		t.Skip("it is slow, so it runs only with CI=true")
	}
	testkit.Tool(t, "flite")
	testkit.Tool(t, "espeak-ng")
	cafe, output := testkit.Root(t, "tools/examples/cafe"), filepath.Join(t.TempDir(), "calibrated.hkm")
	var log bytes.Buffer
	s := Settings{speech: []string{cafe}, noises: []string{cafe}, takes: 40, output: output}
	if err := s.Run(testkit.Root(t, "decoder/internal/model/english.hkm"), t.TempDir(), &log); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(output)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := decoder.CheckModel(file); err != nil || !strings.Contains(log.String(), lessons[lacksWord].name) {
		t.Fatalf("%v, after\n%s", err, &log)
	}
	var heard []string
	for _, b := range []*bundle.Bundle{nil, {Model: file}} {
		scorer, err := decoder.NewScorer(b)
		if err != nil {
			t.Fatal(err)
		}
		heard = append(heard, fmt.Sprint(eval.Hear(scorer, make([]int16, decoder.SampleRate/4))))
	}
	if heard[0] != heard[1] {
		t.Error("the network changed")
	}
}

func TestNothingIsLearntFromWordsThatCameAfterTheAnswer(t *testing.T) {
	const stepMs, resultEndMs, lastStep = 30, 90, 12
	for steps, want := range map[string]bool{"ppp..........pp.": true, "ppp......p...pp.": false, "ppp.............": false} {
		heard := take{EndMs: int64(len(steps)) * stepMs, Levels: make([]float32, len(steps))}
		for _, step := range steps {
			heard.Costs = append(heard.Costs, map[rune]uint16{'p': math.MaxUint16}[step], 0)
		}
		if got := heard.goesOnUnheard(resultEndMs, lastStep, stepMs); got != want {
			t.Errorf("%s: %v", steps, got)
		}
	}
}
