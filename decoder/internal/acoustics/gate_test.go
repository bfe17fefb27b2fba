package acoustics

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/frontend"
	"github.com/harken-speech/harken/decoder/internal/model"
)

// A room is frames of mel power.
type room [][]float32

// hissing gives frames of noise whose deviation follows a function of the frame's number.
func hissing(t *testing.T, frames int, deviation func(frame int) float64) (r room) {
	s, _ := newScorer(t, true)
	for random := rand.New(rand.NewPCG(1, 2)); len(r) < frames; {
		if _, power := s.Analyse([]int16{int16(deviation(len(r)) * random.NormFloat64())}); power != nil {
			r = append(r, slices.Clone(power))
		}
	}
	return r
}

// score returns what each frame gave, and after those the flushed steps.
func (r room) score(m *model.Model, gated bool) (steps [][]float32, skipped int) {
	s := alloc.Build(func(a *alloc.Arena) Scorer { return New(a, m, true, gated) })
	s.Reset()
	for _, power := range r {
		steps = append(steps, slices.Clone(s.Score(power)))
	}
	for scores := s.Flush(); scores != nil; scores = s.Flush() {
		steps = append(steps, slices.Clone(scores))
	}
	return steps, int(s.GatedFrames())
}

func TestASteadyRoomIsGatedAtAnyGainAndOverTheLink(t *testing.T) {
	_, m := newScorer(t, true)
	for _, deviation := range []float64{0, 3, 100} {
		r := hissing(t, 1000, func(int) float64 { return deviation })
		_, direct := r.score(m, true)
		features := make([]byte, m.FrontEnd.MelBands)
		for _, power := range r {
			frontend.Quantise(features, power)
			frontend.Dequantise(power, features)
		}
		if _, linked := r.score(m, true); min(direct, linked) < 750 {
			t.Errorf("noise of %v: %d frames of 1000 were gated, and %d over the link", deviation, direct, linked)
		}
	}
}

func TestARoomThatGetsLouderIsSoonGatedAgain(t *testing.T) {
	_, m := newScorer(t, true)
	const frames = 600
	louder := hissing(t, frames, func(frame int) float64 { return []float64{10, 300}[2*frame/frames] })
	// The gate takes half a second to close at first, and about a second after the rise of 30 dB.
	if _, skipped := louder.score(m, true); skipped < frames-200 {
		t.Errorf("%d frames of %d were gated", skipped, frames)
	}
}

func TestOnlyTheStepsBeforeASoundMayComeLaterThanWithoutTheGate(t *testing.T) {
	s, m := newScorer(t, true)
	whole := hissing(t, 400, func(frame int) float64 { return []float64{30, 300}[frame%151/148] })
	for frames := 130; frames < len(whole); frames += 11 {
		got, skipped := whole[:frames].score(m, true)
		want, _ := whole[:frames].score(m, false)
		late := 0
		for frame := range frames {
			late += min(1, len(want[frame])) - min(1, len(got[frame]))
			if catchingUp := frame >= 146 && (frame-146)%151 <= s.gate.network.DelayFrames(); late < 0 || late > 0 && !catchingUp {
				t.Fatalf("frame %d of %d is %d steps late", frame, frames, late)
			}
		}
		if skipped == 0 || len(got) != len(want)+late {
			t.Fatalf("%d frames, of which %d were gated: %d steps are lost", frames, skipped, len(want)+late-len(got))
		}
	}
}

// The sound is only 6 dB above the room, and swells over 50 ms.
func TestASoftSoundIsScoredFromBeforeItsStartAndSoonBitForBit(t *testing.T) {
	s, m := newScorer(t, true)
	for onset := 300; onset < 300+m.Stride; onset++ {
		r := hissing(t, onset+200, func(frame int) float64 {
			if frame > onset+20 {
				return []float64{30, 200}[frame/10%2]
			}
			return 30 * (1 + min(1, math.Max(0, float64(frame-onset)/5)))
		})
		got, skipped := r.score(m, true)
		want, _ := r.score(m, false)
		got, want = slices.DeleteFunc(got, isNil), slices.DeleteFunc(want, isNil)
		for step := (onset - 15) / m.Stride; step < len(got); step++ {
			if skipped < 100 || slices.Equal(got[step], got[step-1]) {
				t.Fatalf("onset %d: %d frames were gated, and step %d must not be", onset, skipped, step)
			}
		}
		behind := s.DelayFrames() / m.Stride
		for i := range m.Blocks {
			behind += m.Blocks[i].Behind()
		}
		if from := onset/m.Stride + behind; !slices.EqualFunc(got[from:], want[from:], slices.Equal) {
			t.Errorf("onset %d: the gate has left a mark on the scores after step %d", onset, from)
		}
	}
}

func isNil(scores []float32) bool { return scores == nil }

func TestNoFrameGivesTheNetworkMoreThanItsBound(t *testing.T) {
	_, m := newScorer(t, true)
	s := alloc.Build(func(a *alloc.Arena) Scorer { return New(a, m, true, true) })
	s.Reset()
	most := 0
	for _, power := range hissing(t, 500, func(frame int) float64 { return []float64{30, 300}[frame%151/148] }) {
		kept, skipped := s.gate.count, s.GatedFrames()
		s.Score(power)
		most = max(most, kept+1-s.gate.count-int(s.GatedFrames()-skipped))
	}
	if most != catchUpFrames {
		t.Errorf("the network took %d frames in one", most)
	}
}
