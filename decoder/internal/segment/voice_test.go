package segment

import (
	"slices"
	"testing"
)

// faintnessAfter plays a clear phone at each level, and returns how faint the last was.
func faintnessAfter(s *Segmenter, levels ...float32) (faint float32) {
	for i, level := range levels {
		scores := []float32{-14, -14, -14}
		scores[1+i%2] = 0
		segments := s.Push(scores, level, Marks{})
		faint = segments[len(segments)-1].Faint
	}
	return faint
}

func TestSpeechIsFaintOnlyFarUnderAVoiceThatWasHeard(t *testing.T) {
	customer := slices.Repeat([]float32{70}, 20)
	for name, c := range map[string]struct {
		levels []float32
		want   float32
	}{
		"the first talker":        {[]float32{40, 40}, 0},
		"a softer word":           {append(customer[:20:20], 63), 0},
		"the end of a word":       {append(customer[:20:20], 50, 50), 0},
		"a distant talker":        {append(customer[:20:20], slices.Repeat([]float32{52}, 50)...), 1},
		"the voice after a bang":  {append(customer[:20:20], 100, 100, 70), 0},
		"a voice that moves away": {slices.Concat(customer, slices.Repeat([]float32{63}, 40), []float32{57}), 0},
		"a stream with no levels": {make([]float32, 30), 0},
	} {
		s := New(Defaults(30), make([]float32, 3))
		if got := faintnessAfter(&s, c.levels...); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestALoudVoiceIsForgotten(t *testing.T) {
	for name, forget := range map[string]func(*Segmenter){
		"when told": (*Segmenter).ForgetVoice,
		"in half a minute": func(s *Segmenter) {
			for range 1000 {
				s.Push([]float32{0, -14, -14}, 20, Marks{})
			}
		},
	} {
		s := New(Defaults(30), make([]float32, 3))
		faintnessAfter(&s, 70, 70, 70)
		forget(&s)
		if faintnessAfter(&s, 50) != 0 {
			t.Errorf("%s, a soft customer is still faint", name)
		}
	}
}
