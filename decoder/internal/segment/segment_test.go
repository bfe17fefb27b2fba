package segment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func step(phone int) []float32 {
	scores := []float32{-9, -9, -9, -9}
	scores[phone] = -0.001
	return scores
}

func segmentsOf(phones ...int) (segments []Segment) {
	s := New(Defaults(30), make([]float32, 4))
	for _, phone := range phones {
		segments = append(segments, s.Push(step(phone), 0, Marks{})...)
	}
	return append(segments, s.Flush()...)
}

func TestSilenceOfAnyLengthIsTwoSegments(t *testing.T) {
	segments := segmentsOf(slices.Concat([]int{1}, make([]int, 1000), []int{2, 0, 0, 3})...)
	var kinds string
	for _, s := range segments {
		kinds += fmt.Sprint(map[bool]string{true: " S", false: " b"}[s.Speech], s.IdleMs)
	}
	if kinds != " S0 b90 b390 S0 b0 S0" || segments[3].Step != 1001 {
		t.Errorf("segments %s, the fourth at step %d", kinds, segments[3].Step)
	}
	if blank := segments[1]; blank.Stay.Of(1) != 0 || blank.Start.Of(2) != 9-Defaults(30).Reward {
		t.Errorf("in a blank run, staying costs %v and starting %v", blank.Stay.Of(1), blank.Start.Of(2))
	}
}

func TestScrapsOfNoiseDoNotHideAPauseWhateverTheStep(t *testing.T) {
	for _, stepMs := range []int64{20, 30, 40, 70} {
		s, idleMs := New(Defaults(stepMs), make([]float32, 4)), 0
		for i := range 40 {
			scores := step(Blank)
			if i%8 == 7 {
				scores = []float32{-0.3, -1.4, -9, -9}
			}
			for _, segment := range s.Push(scores, 0, Marks{}) {
				idleMs += int(segment.IdleMs)
			}
		}
		if idleMs != MostIdleMs {
			t.Errorf("%d ms are idle, in steps of %d", idleMs, stepMs)
		}
	}
}

func TestOneLongPhoneIsNotTwo(t *testing.T) {
	long, twice := segmentsOf(1, 1)[1], segmentsOf(1, Blank, 1)[2]
	if long.StartAfter(1, 1) < mostAgainCost || long.StartAfter(2, 1) > 0.01 || twice.StartAfter(1, 1) > 0.01 {
		t.Errorf("beginning again costs %v at once, and %v after a blank", long.StartAfter(1, 1), twice.StartAfter(1, 1))
	}
}

func TestTheTruePathCostsNothing(t *testing.T) {
	s := segmentsOf(1, 1, 2)
	if cost := s[0].Start.Of(1) + s[1].Stay.Of(1) + s[2].Start.Of(2); cost > 0.01 {
		t.Errorf("a phone held for two steps costs %v", cost)
	}
}

func TestAnyScoresGiveFiniteCostsNotBelowZero(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	values := []float32{0, -0.01, -1, -5, 1e38, -1e38, float32(math.NaN()), float32(math.Inf(1)), float32(math.Inf(-1))}
	s := New(Defaults(30), []float32{-0.3, -3, -5, -7})
	for range 5000 {
		scores := make([]float32, 4)
		for i := range scores {
			scores[i] = values[random.IntN(len(values))]
		}
		for _, segment := range s.Push(scores, 0, Marks{}) {
			for phone := range uint8(4) {
				// A cost below 0 would wrap round, to far above the cap.
				if most := Defaults(30).MissCost; !(segment.StartAfter(phone, phone) <= most+mostAgainCost) || segment.Start.Of(phone) > most || segment.Stay.Of(phone) > most {
					t.Fatalf("scores %v gave %+v", scores, segment)
				}
			}
		}
	}
}
