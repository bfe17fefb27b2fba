package endpoint

import (
	"slices"
	"strings"
	"testing"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
	"github.com/harken-speech/harken/decoder/internal/segment"
	"github.com/harken-speech/harken/decoder/internal/waiting"
)

func newEndpointer(continuous bool) *Endpointer {
	settings := Settings{Continuous: continuous, FrameMs: 10, StepMs: 30, Phones: segment.MaxPhones, Costs: trellis.DefaultCosts(), FanOut: 40,
		Waits: Waits{FinishedMs: 150, MayGoOnMs: 1500, UnfinishedMs: 2400, MaxUtteranceMs: 9000}}
	return alloc.Build(func(a *alloc.Arena) *Endpointer { return New(a, waiting.New(a, continuous), settings) })
}

// hear gives a step for each character: a clear phone for x, a run of blanks for _, and no segment for a full stop.
// It hands on all that it can, and returns the steps of those segments.
func hear(e *Endpointer, script string) (handed []int64) {
	for _, sound := range script {
		var segments []segment.Segment
		switch sound {
		case 'x':
			segments = append(segments, segment.Segment{Step: e.now, Speech: true, Boundary: 1})
			segments[0].Stay.Set(segment.Blank, 9)
		case '_':
			segments = append(segments, segment.Segment{Step: e.now})
		}
		e.Hear(segments, e.now+1)
		for i := range segments {
			e.waiting.Add(&segments[i])
		}
		for range 3 {
			e.Tick()
			for e.State() == Open && e.waiting.Len() > 0 {
				handed = append(handed, e.Next().Step)
			}
		}
	}
	return handed
}

type caughtUp bool

func (c caughtUp) CaughtUp() bool        { return bool(c) }
func (caughtUp) Abreast() []trellis.Node { return nil }

// ends takes nil for the path of a search that is behind.
func ends(e *Endpointer, best *hypothesis.Path) bool {
	if best != nil {
		e.See(nil, best)
	}
	return e.Decide(caughtUp(best != nil)).Action == End
}

func TestAnUtteranceBeginsWithTheBlankBeforeItsSpeech(t *testing.T) {
	e := newEndpointer(true)
	if handed := hear(e, "___"); handed != nil || e.Busy() {
		t.Fatalf("quiet gave %v", handed)
	}
	handed := hear(e, "x_x")
	want := Utterance{Origin: 4, Frames: 9, Segments: 4, SpeechSegments: 2, Phones: 2, FirstSpeech: 3, LastSpeech: 5,
		lastOwnPhone: 5, NoiseCost: 10, Sound: 2, OpenMicrophone: true, Track: &e.track}
	if !slices.Equal(handed, []int64{2, 3, 4, 5}) || *e.Utterance() != want {
		t.Errorf("%v and %+v", handed, *e.Utterance())
	}
}

func TestTheWaitFollowsTheBestPath(t *testing.T) {
	command, wake := &bundle.Grammar{}, &bundle.Grammar{Wake: true}
	for name, c := range map[string]struct {
		best   *hypothesis.Path
		waitMs int64
	}{
		"finished":      {&hypothesis.Path{Grammar: command, Progress: hypothesis.Finished}, 150},
		"may go on":     {&hypothesis.Path{Grammar: command, Progress: hypothesis.MayGoOn}, 1500},
		"unfinished":    {&hypothesis.Path{Grammar: command, Progress: hypothesis.Unfinished}, 2400},
		"a stray sound": {&hypothesis.Path{Grammar: command, Progress: hypothesis.Unfinished, Cost: 18}, 600},
		"no word":       {&hypothesis.Path{Grammar: command}, 600},
		"a wake phrase": {&hypothesis.Path{Grammar: wake, Progress: hypothesis.Finished}, 60},
		"lost":          {&hypothesis.Path{Lost: true}, 30},
		"behind":        {nil, 9000 - 90},
	} {
		e := newEndpointer(true)
		hear(e, "xxxx")
		if c.best != nil {
			c.best.LastPhone = 3
		}
		for !ends(e, c.best) && e.now < 1000 {
			hear(e, ".")
		}
		if waited := (e.now - 3) * 30; waited != c.waitMs {
			t.Errorf("%s: waited %d ms, want %d", name, waited, c.waitMs)
		}
	}
}

func TestSpeechAfterASentenceEndsItAndIsHandedOnAgain(t *testing.T) {
	e := newEndpointer(true)
	best := &hypothesis.Path{Grammar: &bundle.Grammar{}, Progress: hypothesis.MayGoOn, Trailing: true, LastPhone: 3}
	hear(e, "xxxx._xx")
	if ends(e, best) {
		t.Fatal("two stray phones ended the sentence")
	}
	hear(e, "x")
	if !ends(e, best) || !e.Close(Overtaken).End || !e.RereadAfter(best.LastPhone, true) {
		t.Fatal("three did not")
	}
	e.Forget(best.LastPhone)
	e.Release()
	if handed := hear(e, "."); !slices.Equal(handed, []int64{5, 6, 7, 8}) || e.Utterance().Track.Count(0, 9) != 3 {
		t.Errorf("the next utterance has %v, and %d phones", handed, e.Utterance().Track.Count(0, 9))
	}
}

func TestTheEndOfARefusedSentenceIsNotAnotherUtterance(t *testing.T) {
	paused, ended := newEndpointer(true), newEndpointer(true)
	hear(paused, "xxxxxxxx_"+strings.Repeat(".", 30))
	paused.Close(Unfinished)
	if paused.RereadAfter(1, false) {
		t.Error("it was handed on after a pause")
	}
	hear(ended, "xxxxxxxx_")
	ended.EndInput()
	ended.Close(Drained)
	if ended.RereadAfter(1, false) {
		t.Error("it was handed on at the end of the input")
	}
}

func TestAMarkEndsEvenSilenceAndWaitsForAResult(t *testing.T) {
	e := newEndpointer(true)
	hear(e, "x")
	e.Close(Overtaken)
	e.MarkEnd(2)
	hear(e, "..")
	if e.Utterance().Marked {
		t.Fatal("the mark fell on an utterance that had ended")
	}
	e.Release()
	if !e.Tick() || !e.Drained() || e.Utterance().OpenMicrophone {
		t.Errorf("then %+v", *e.Utterance())
	}
}

func TestOnlyARecordingHasAnUtteranceWhenEmpty(t *testing.T) {
	for _, continuous := range []bool{false, true} {
		if e := newEndpointer(continuous); e.EndInput() == continuous || e.Busy() == continuous {
			t.Errorf("continuous: %v, in the state %d", continuous, e.State())
		}
	}
}
