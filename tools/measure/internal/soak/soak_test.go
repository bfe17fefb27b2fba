package soak

import (
	"testing"

	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
	"github.com/harken-speech/harken/tools/measure/internal/lab/labtest"
)

func TestEachOrderOfAStreamNeedsItsOwnWakePhrase(t *testing.T) {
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
	played, err := play(l, byFile, lab.WakeGrammar, stream, 1, lab.ShortFollowUp)
	must(t, err)
	outcomes, _ := played.judge(stream, 0)
	var heard [2]eval.Ratio
	for i, outcome := range outcomes {
		heard[i%2].Add(outcome.Exact)
	}
	if heard[0].Percent() < 80 || heard[1].Count > 0 {
		t.Errorf("%v exact after the phrase, and %v without it", heard[0], heard[1])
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
