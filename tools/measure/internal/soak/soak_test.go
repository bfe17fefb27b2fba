package soak

import (
	"testing"

	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
	"github.com/harken-speech/harken/tools/measure/internal/lab/labtest"
)

// The streams of the model card are heard by eval's Listen, which must stay true to the daemon.
func TestListeningInProcessHearsWhatHarkendHears(t *testing.T) {
	l := labtest.New(t, 31)
	orders, err := l.Corpus(lab.Coffee)
	must(t, err)
	phrases, err := l.Corpus(lab.Wake)
	must(t, err)
	// Every other order lacks its wake phrase.
	clips := afterWaking(orders, phrases, 300)
	for i := 1; i < len(clips); i += 2 {
		clips[i] = orders[i]
	}
	stream, err := join(l, clips)
	must(t, err)
	played, err := playAsleep(l, stream)
	must(t, err)
	want, _ := played.judge(stream, 0)
	setup, err := l.Setup(lab.WakeGrammar)
	must(t, err)
	scorer, err := l.Scorer()
	must(t, err)
	results, err := setup.Listen(eval.Hear(scorer, stream.Samples))
	must(t, err)
	got := stream.Judge(results)
	for i := range want {
		if got[i].Exact != want[i].Exact || string(got[i].Result.Text) != string(want[i].Result.Text) {
			t.Errorf("order %d: %q, and harkend heard %q", i, got[i].Result.Text, want[i].Result.Text)
		}
	}
	if exact := eval.Summarise(want).Exact; exact.Count == 0 || exact.Count == exact.Of {
		t.Errorf("%v exact: the daemon must be awake for some, and asleep for others", exact)
	}
}

func TestOtherGrammarsBesideTheOrdersCostLittleAndKeepToTheBudget(t *testing.T) {
	s, err := newSoak(labtest.New(t, 5))
	must(t, err)
	alone, err := s.hearWith("coffee")
	must(t, err)
	together, err := s.hearWith("aside,digits,coffee")
	must(t, err)
	if alone.exact.Percent() < 80 || together.exact.Count < alone.exact.Count-2 || together.perFrame() > 1.5*alone.perFrame() || together.mostFrame > alone.mostFrame {
		t.Errorf("alone %+v, together %+v", alone, together)
	}
}
