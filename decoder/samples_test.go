package decoder

import (
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"testing"

	"github.com/harken-speech/harken/alloc/allocations"
	"github.com/harken-speech/harken/decoder/bundle"
)

const syntheticOrder = "i would like two large coffees to go"

func kioskAndOrder(t *testing.T) (*bundle.Bundle, []int16) {
	t.Helper()
	kiosk, err := bundle.Load("testdata/kiosk.hkb")
	if err != nil {
		t.Fatal(err)
	}
	raw, err := os.ReadFile("testdata/order.s16")
	if err != nil {
		t.Fatal(err)
	}
	samples := make([]int16, len(raw)/2)
	if _, err := binary.Decode(raw, binary.LittleEndian, samples); err != nil {
		t.Fatal(err)
	}
	return kiosk, samples
}

func TestSamplesToResultsAllocatesNothing(t *testing.T) {
	kiosk, order := kioskAndOrder(t)
	order = append(order, make([]int16, SampleRate)...)
	options := DefaultOptions()
	options.Continuous = true
	d, err := New(kiosk, options)
	if err != nil {
		t.Fatal(err)
	}
	const orders = 40
	right := 0
	allocated := allocations.AfterWarmUp(func() {
		right = 0
		for range orders {
			for samples := order; len(samples) > 0; {
				taken, events := d.PushSamples(samples[:min(len(samples), 97)])
				samples = samples[taken:]
				if events&EventResult != 0 && d.Result().Status == Accepted && string(d.Result().Text) == syntheticOrder {
					right++
				}
			}
		}
	})
	if allocated != "" || right != orders {
		t.Errorf("%s%d of %d orders right", allocated, right, orders)
	}
}

func TestMarkedScoresAreHeardAsTheSamplesAre(t *testing.T) {
	kiosk, order := kioskAndOrder(t)
	scorer, errScorer := NewScorer(kiosk)
	d, err := New(kiosk, DefaultOptions())
	if err := errors.Join(err, errScorer); err != nil {
		t.Fatal(err)
	}
	for samples := order; len(samples) > 0; {
		taken, _ := d.PushSamples(samples)
		samples = samples[taken:]
	}
	want, starts := slices.Clone(d.Finish().Words), 0
	steps, levels, marks := scorer.MarkedScores(order)
	for i, scores := range steps {
		if _, err := d.PushMarkedScores(scores, levels[i], marks[i]); err != nil {
			t.Fatal(err)
		}
		if scores[0] < -1 && steps[max(0, i-1)][0] > -1 && marks[i].WordStart > 0 {
			starts++
		}
	}
	if got := d.Finish().Words; !slices.Equal(got, want) || starts < len(want)/2 || starts > len(want)+2 {
		t.Errorf("%v, with %d starts of words; the samples gave %v", got, starts, want)
	}
}

func TestFeaturesAndScoresGiveTheSameSentence(t *testing.T) {
	kiosk, order := kioskAndOrder(t)
	scorer, err := NewScorer(kiosk)
	if err != nil {
		t.Fatal(err)
	}
	d, err := New(kiosk, DefaultOptions())
	if err != nil {
		t.Fatal(err)
	}
	for _, features := range scorer.Features(order) {
		if _, err := d.PushFeatures(features); err != nil {
			t.Fatal(err)
		}
	}
	if text := string(d.Finish().Text); text != syntheticOrder {
		t.Errorf("features gave %q", text)
	}
	listen(t, d, scorer.Scores(order))
	if text := string(d.Finish().Text); text != syntheticOrder {
		t.Errorf("scores gave %q", text)
	}
}
