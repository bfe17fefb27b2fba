package confidence

import (
	"testing"

	"github.com/harken-speech/harken/decoder/internal/fixture"
)

func TestALongPauseInAnOrderIsNotSure(t *testing.T) {
	for _, c := range []struct {
		name            string
		before, after   float32
		key, free, sure bool
	}{
		{"a hesitation", 0, 1500, true, true, true},
		{"a long pause", 0, 2300, true, true, false},
		{"noise taken for a small word", 1200, 1200, false, true, false},
		{"two hesitations round a slot", 1200, 1200, true, true, true},
		{"a grammar's sentence", 0, 2300, true, false, true},
	} {
		e := Estimator{scene: scene{free: c.free}, words: []word{{}, {key: c.key, gap: gap{ms: c.before}}, {gap: gap{ms: c.after}}}}
		if sure := exp(-e.pauseHazard(2)) >= DoubtfulBelow; sure != c.sure {
			t.Errorf("%s: sure is %v", c.name, sure)
		}
	}
}

func TestFreeSpeechIsConfirmedSoonerButHardlyRefusedSooner(t *testing.T) {
	if clear, fair, poor := ofFreeSpeech(0.95), ofFreeSpeech(0.85), ofFreeSpeech(0.25); clear < DoubtfulBelow || fair >= DoubtfulBelow || poor < 0.2 {
		t.Errorf("0.95, 0.85 and 0.25 became %v, %v and %v", clear, fair, poor)
	}
}

func TestACountThatRunsIntoTheNextWordIsNotSureEitherWay(t *testing.T) {
	sounds := phones("N", "T")
	n, unlike := sounds[0], sounds[1]
	weights, _ := NewWeights(nil, fixture.Phones())
	weights.surprises[n][n] = 0
	for _, c := range []struct {
		name  string
		blend blend
		next  uint8
		sure  bool
	}{
		{"fourteen nights", blend{more: n}, n, false},
		{"forty nights", blend{less: n}, n, false},
		{"forty tickets", blend{less: n}, unlike, true},
		{"two nights", blend{}, n, true},
	} {
		e := Estimator{weights: weights, words: []word{{key: true, blend: c.blend, meant: againstOne(0.9)}, {firstPhone: c.next}}}
		if sure := exp(-e.blendHazard(0)) >= DoubtfulBelow; sure != c.sure {
			t.Errorf("%s: sure is %v", c.name, sure)
		}
	}
}

func TestOnlyAFillerThatFitsPoorlyCanRefuseASentence(t *testing.T) {
	for cost, want := range map[float32]float32{0: 0.35, 9: 3} {
		e, filler := Estimator{reader: reader{all: hazards{1, 3}}}, word{fit: fit{cost: cost}, hazards: hazards{1, 2}}
		e.passFiller(&filler)
		if !near(filler.hazards.total(), want) || !near(e.all.total(), 1+want) {
			t.Errorf("at a cost of %v: %v, and %v in all", cost, filler.hazards, e.all)
		}
	}
}

func TestASentenceThatWasHardlyHeardIsRefused(t *testing.T) {
	for _, c := range []struct {
		name          string
		phones, heard float32
		least, most   float32
	}{
		{"an order made of a murmur", 22, 3, 0, 0.2},
		{"a short one", 12, 1.5, 0, 0.2},
		{"an order in a loud kitchen", 20, 7, 1, 1},
		{"a long order among talkers", 50, 11, 1, 1},
		{"a weak digit", 3, 0.5, 0.6, DoubtfulBelow},
	} {
		f := fit{phones: c.phones, heard: c.heard}
		if left := exp(-f.unheardHazard()); left < c.least || left > c.most {
			t.Errorf("%s keeps %v of its confidence", c.name, left)
		}
	}
}
