package confidence

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/endpoint"
	"github.com/harken-speech/harken/decoder/internal/fixture"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/lattice"
	"github.com/harken-speech/harken/decoder/internal/meaning"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
	"github.com/harken-speech/harken/decoder/internal/segment"
	"github.com/harken-speech/harken/decoder/internal/track"
)

var orders = fixture.Grammar("order", "give me toast", "that me toast", "give me coffee", "give me toast jam")

// plain weights find nothing wrong with anything.
var plain = func() (w Weights) {
	for part := range w.networks {
		for output := range Outputs {
			w.networks[part].out[output][0] = -8
		}
	}
	return w
}()

func newEstimator(weights Weights) *Estimator {
	settings := Settings{Words: 8, NBest: 2, StepMs: 30}
	e := alloc.Build(func(a *alloc.Arena) *Estimator { return New(a, meaning.New(a, settings.Words+1), settings) })
	e.weights, e.vocabularies[&orders] = &weights, &vocabulary{pronunciations: pronunciationsOf(&orders)}
	return e
}

func ample() *bound.Budget { return new(bound.Unlimited) }

func alone() *endpoint.Utterance {
	sounds := alloc.Build(func(a *alloc.Arena) track.Track { return track.New(a, len(fixture.Phones())) })
	return &endpoint.Utterance{Phones: 9, NoiseCost: 45, Sound: 9, Track: &sounds}
}

// weigh takes "give me toast" against the lattice of a mumble of it and another script, in slices of a size.
func weigh(t *testing.T, other string, slice bound.Budget) (e *Estimator, generator lattice.Generator, frames int) {
	t.Helper()
	graph, err := searchgraph.New(&orders)
	if err != nil {
		t.Fatal(err)
	}
	generator = alloc.Build(func(a *alloc.Arena) lattice.Generator {
		return lattice.New(a, lattice.Settings{Method: lattice.Pairs, Costs: trellis.DefaultCosts(), FanOut: graph.FanOut(),
			Beam: 14, Width: 56, Arcs: 512, Backlog: 32, Sentences: MostListed(2), Words: 8, Scale: PosteriorScale})
	})
	generator.Reset(graph, 0)
	generator.Hold(&hypothesis.Path{Lost: true})
	budget := bound.Budget(1 << 20)
	for _, s := range fixture.Segments(fixture.Mumble("give me toast", other)) {
		generator.Push(&s)
		generator.Work(&budget)
	}
	path := fixture.Path(&orders, hypothesis.MayGoOn, "give me toast")
	path.Cost = generator.Lattice().BestCost() + 14 // The list has the same words at their true cost.
	path, list := generator.Finish(path, &budget)
	e = newEstimator(plain)
	e.Begin(e.weights, alone(), path, list, &budget)
	for budget = slice; !e.Weigh(&budget); budget = slice {
		frames++
	}
	return e, generator, frames
}

func TestOnlyOtherMeaningsCountAgainstAMeaning(t *testing.T) {
	for other, want := range map[string]struct {
		sure       bool
		unsureWord int
	}{"give me toast": {true, -1}, "that me toast": {true, 0}, "give me coffee": {false, 2}} {
		e, _, _ := weigh(t, other, 1<<20)
		e.Read(ample())
		sentence, slot := e.posteriors.meaning, e.slotPosterior(0)
		if (sentence.broad > 0.95) != want.sure || (slot.broad > 0.95) != want.sure || e.posteriors.missed != 0 {
			t.Errorf("or %q: %+v with %+v", other, sentence, slot)
		}
		for i, span := range e.words {
			if (span.posterior.broad < 0.95) != (i == want.unsureWord) {
				t.Errorf("or %q: the words have %+v", other, e.words)
			}
		}
	}
}

func TestSlicingTheWorkChangesNothing(t *testing.T) {
	whole, _, _ := weigh(t, "give me coffee", 1<<20)
	sliced, _, frames := weigh(t, "give me coffee", 1)
	want, got := whole.Read(ample()), (*Reading)(nil)
	for ; got == nil; frames++ {
		got = sliced.Read(new(bound.Budget(1)))
	}
	if frames < 20 || !reflect.DeepEqual(got, want) {
		t.Errorf("%+v in %d frames, want %+v", got, frames, want)
	}
}

func TestAnAlternativeHasItsOwnMeaningAndIsNoSurer(t *testing.T) {
	e, generator, _ := weigh(t, "give me coffee", 1<<20)
	sure := e.Read(ample()).Confidence
	budget := bound.Budget(1 << 20)
	_, list := generator.Finish(e.best, &budget)
	e.List(list, &budget)
	e.Weigh(&budget)
	next := e.Read(ample())
	if string(next.Meaning.Slots[0].Value) != "coffee" || next.Confidence > sure || next.Confidence <= 0 || e.HasAlternative() {
		t.Errorf("%+v after a confidence of %v", next, sure)
	}
}

func best(e *Estimator, path *hypothesis.Path, u *endpoint.Utterance) *Reading {
	e.Begin(e.weights, u, path, nil, new(bound.Budget))
	return e.Read(ample())
}

func near(a, b float32) bool { return max(a-b, b-a) < 0.002 }

func TestHazardsAddUpToEachSlotsAndTheSentences(t *testing.T) {
	// A word that fills a slot has even odds of being unknown, and nothing else is doubted.
	weights := plain
	word := &weights.networks[Word]
	word.in[slices.Index(Word.InputNames(), "key")][1], word.out[AsUnknownWord][1] = 1, 8
	reading := best(newEstimator(weights), fixture.Path(&orders, hypothesis.MayGoOn, "give me toast"), alone())
	if !near(reading.Slots[0], 0.5) || !near(reading.Confidence, 0.496) || !near(reading.Spoken, 1) || reading.Reason != UnknownWord || !slices.Equal(reading.Unknown, []string{"last"}) {
		t.Errorf("%+v", reading)
	}
}

func TestWeightsThatDoNotFitAreRefused(t *testing.T) {
	row := make([]float32, Hidden)
	for want, named := range map[string]map[string]map[string][]float32{
		`"luck" in "word"`: {"word": {"luck": row}}, `"bias" in "shout"`: {"shout": {"bias": row}},
		`3 weights for "bias" in "gap"`: {"gap": {"bias": row[:3]}}, `"QQ" in "surprises"`: {SurprisesName: {"QQ": row}},
	} {
		if _, err := NewWeights(named, fixture.Phones()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v does not say %s", err, want)
		}
	}
}

func TestNoInputIsNamedTwice(t *testing.T) {
	for part := range Parts {
		names := slices.Concat(part.InputNames(), OutputNames[:])
		if count := len(names); len(slices.Compact(slices.Sorted(slices.Values(names)))) != count {
			t.Errorf("%v has %q", part, names)
		}
	}
}

func TestALostPathHasNoMeaning(t *testing.T) {
	if reading := best(newEstimator(plain), &hypothesis.Path{Grammar: &orders, Lost: true}, alone()); reading.Meaning != nil || reading.Confidence != 0 {
		t.Errorf("%+v", reading)
	}
}

func TestTwoClearPhonesBesideASentenceRefuseItWhateverTheWeights(t *testing.T) {
	for phones, refused := range []bool{false, false, true, true} {
		u := alone()
		for step := range phones {
			u.Track.Add(&segment.Segment{Step: int64(30 + 3*step), Onset: 1})
		}
		reading := best(newEstimator(plain), fixture.Path(&orders, hypothesis.MayGoOn, "give me toast"), u)
		if refused && (reading.Confidence > 0.2 || reading.Reason != ExtraSpeech) || !refused && reading.Confidence < 0.9 {
			t.Errorf("%d phones: %+v", phones, reading)
		}
	}
}

func TestSoundThatRunsIntoADoubtfulSlotIsAnUnknownWord(t *testing.T) {
	for logOdds, want := range map[float32]Reason{0: ExtraSpeech, 8: UnknownWord} {
		weights, u := plain, alone()
		word := &weights.networks[Word]
		word.in[slices.Index(Word.InputNames(), "key")][1], word.out[AsUnclear][1] = 1, logOdds
		for step := range 3 {
			u.Track.Add(&segment.Segment{Step: int64(30 + 3*step), Onset: 1})
		}
		if reading := best(newEstimator(weights), fixture.Path(&orders, hypothesis.MayGoOn, "give me toast"), u); reading.Reason != want {
			t.Errorf("%+v, want the reason %v", reading, want)
		}
	}
}
