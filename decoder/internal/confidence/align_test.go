package confidence

import (
	"math"
	"slices"
	"testing"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/fixture"
	"github.com/harken-speech/harken/decoder/internal/segment"
	"github.com/harken-speech/harken/decoder/internal/track"
)

func phones(names ...string) (all []uint8) {
	for _, name := range names {
		all = append(all, uint8(slices.Index(fixture.Phones(), name)))
	}
	return all
}

func TestAFitTellsWhatKindOfMistakeWasMade(t *testing.T) {
	weights, _ := NewWeights(nil, fixture.Phones())
	pair := phones("EH", "AE")
	weights.surprises[pair[0]][pair[1]] = 2 // An accent does this.
	e, u := newEstimator(*weights), alone()
	steps := fixture.Say("jam")
	for _, scores := range steps {
		u.Track.AddStep(scores, 0, segment.Marks{})
	}
	e.utterance = u
	const most = track.MostCost
	for _, c := range []struct {
		meant []uint8
		want  fit
	}{
		{phones("JH", "AE", "M"), fit{phones: 3, heard: 3}},
		{phones("JH", "EH", "M"), fit{phones: 3, heard: 2, cost: most, surprise: 2, worst: 2, firmest: 2}},
		{phones("R", "AE", "M"), fit{phones: 3, heard: 2, cost: most, surprise: most, worst: most, firmest: most, first: most}},
		{phones("JH", "AE", "M", "Z"), fit{phones: 4, heard: 3, cost: most, surprise: most, missing: most, worst: most, firmest: most, last: most}},
		{phones("AE", "M"), fit{phones: 2, heard: 2, cost: most, surprise: most, added: most, worst: most, firmest: most}},
	} {
		a := align(u.Track, 0, int64(len(steps)), c.meant, ample())
		got := e.fitOf(&a, 0, int64(len(steps)), ample())
		if near(got.heard, c.want.heard) {
			got.heard = c.want.heard
		}
		if got.asNothing != 3*most {
			t.Errorf("%v: three phones cost %v as nothing", c.meant, got.asNothing)
		}
		got.asNothing, got.starts = 0, 0
		if got != c.want {
			t.Errorf("%v: %+v, want %+v", c.meant, got, c.want)
		}
	}
}

func TestAFitCountsTheStartsOfWordsThatItHasSwallowed(t *testing.T) {
	e, u := newEstimator(plain), alone()
	e.settings.Vowels, e.utterance = segment.Vowels(fixture.Phones()), u
	steps := fixture.Say("no chai")
	for i, scores := range steps {
		u.Track.AddStep(scores, 0, segment.Marks{WordStart: float32(7 - 14*min(i%6, 1)), Stress: 7})
	}
	for length, want := range map[int64]float32{6: 0, 12: 1} {
		a := align(u.Track, 0, length, phones("N", "OW"), ample())
		got := e.fitOf(&a, 0, length, ample())
		if math.Abs(float64(got.starts-want)) > 0.01 || got.opening < 6.9 || got.vowels != 1 || got.stressed < 0.99 {
			t.Errorf("in %d steps: %+v", length, got)
		}
	}
}

func TestPronunciationsAreReadOffAGraphThatSharesEndingsAndLoops(t *testing.T) {
	// Word 0 is 1 3 4 or 2 3 4, and word 1 is 5. Either may follow itself, and state 6 leads only to itself.
	none := int32(bundle.None)
	g := bundle.Grammar{Words: []string{"a", "b"}, Tokens: []bundle.Token{{Word: 0}, {Word: 1}}, Graph: bundle.Graph{
		Arcs: []bundle.Arc{{To: 1}, {To: 2}, {To: 5}, {To: 6}, {To: 3}, {To: 4}},
		States: []bundle.State{{ArcCount: 4, Token: none}, {Phone: 1, FirstArc: 4, ArcCount: 1, Token: none}, {Phone: 2, FirstArc: 4, ArcCount: 1, Token: none},
			{Phone: 3, FirstArc: 5, ArcCount: 1, Token: none}, {Phone: 4, ArcCount: 4}, {Phone: 5, ArcCount: 4, Token: 1}, {Phone: 6, FirstArc: 3, ArcCount: 1, Token: none}},
	}}
	p := pronunciationsOf(&g)
	for word, want := range [][][]uint8{{{2, 3, 4}, {1, 3, 4}}, {{5}}} {
		var got [][]uint8
		for record := p.latest[word]; record != 0; {
			var said []uint8
			said, record = p.at(record)
			got = append(got, said)
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("word %d has %v, want %v", word, got, want)
		}
	}
}
