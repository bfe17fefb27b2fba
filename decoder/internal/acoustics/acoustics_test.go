package acoustics

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/model"
)

func newScorer(t *testing.T, live bool) (Scorer, *model.Model) {
	t.Helper()
	m, err := model.Default()
	if err != nil {
		t.Fatal(err)
	}
	return alloc.Build(func(a *alloc.Arena) Scorer { return New(a, m, live, false) }), m
}

// scoreHiss returns the steps of a second of noise, and how many of them had to be flushed.
func scoreHiss(s *Scorer) (steps [][]float32, flushed int) {
	random, samples := rand.New(rand.NewPCG(1, 1)), make([]int16, 16000)
	for i := range samples {
		samples[i] = int16(random.IntN(2000) - 1000)
	}
	for s.Reset(); len(samples) > 0; {
		taken, power := s.Analyse(samples)
		samples = samples[taken:]
		if power == nil {
			continue
		}
		if scores := s.Score(power); scores != nil {
			steps = append(steps, slices.Clone(scores))
		}
	}
	for scores := s.Flush(); scores != nil; scores = s.Flush() {
		steps, flushed = append(steps, slices.Clone(scores)), flushed+1
	}
	return steps, flushed
}

func TestEveryStepComesOutAndALiveOneWithinTheDelay(t *testing.T) {
	live, m := newScorer(t, true)
	batched, _ := newScorer(t, false)
	steps, flushed := scoreHiss(&live)
	others, _ := scoreHiss(&batched)
	if want := 100 / m.Stride; len(steps) < want-1 || len(steps) > want+1 || len(others) != len(steps) || len(steps[0]) != len(m.Phones)+m.Marks {
		t.Errorf("%d steps live and %d batched, want about %d", len(steps), len(others), want)
	}
	if flushed == 0 || flushed*m.Stride > live.DelayFrames() {
		t.Errorf("%d steps were held back, with a delay of %d frames", flushed, live.DelayFrames())
	}
}

func TestResetLeavesNothingOfTheLastStream(t *testing.T) {
	s, _ := newScorer(t, true)
	first, _ := scoreHiss(&s)
	if second, _ := scoreHiss(&s); !reflect.DeepEqual(first, second) {
		t.Error("the same sound scored differently")
	}
}

func TestFeaturesMustBeAFrame(t *testing.T) {
	s, m := newScorer(t, true)
	if bands := m.FrontEnd.MelBands; s.Dequantise(make([]byte, bands-1)) != nil || len(s.Dequantise(make([]byte, bands))) != bands {
		t.Errorf("a frame is not %d bytes", bands)
	}
}

func TestDigitalSilenceIsBlankOnceALatePhoneHasHadItsTime(t *testing.T) {
	s, m := newScorer(t, true)
	const soundSteps = 20
	loud, step := slices.Repeat([]float32{1e6}, m.FrontEnd.MelBands), 0
	for frame := range 100 * m.Stride {
		power := make([]float32, len(loud))
		if frame < soundSteps*m.Stride {
			power = loud
		}
		if scores := s.Score(power); scores != nil {
			step++
			if blank := scores[0] == 0 && slices.Max(scores[1:]) <= absent; blank != (step >= soundSteps+silentFrames/3) {
				t.Errorf("step %d has %v", step, scores)
			}
		}
	}
	if step < 2*soundSteps {
		t.Errorf("only %d steps", step)
	}
}
