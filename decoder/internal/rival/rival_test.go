package rival

import (
	"slices"
	"testing"

	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/fixture"
)

func costOf(phones []string, script string) (cost float32) {
	m, segments := New(phones), fixture.Segments(fixture.Say(script))
	m.Price(segments, new(bound.Budget))
	for i := range segments {
		cost += segments[i].Rival
	}
	return cost
}

func TestWordsCostLessThanAsManyPhonesThatAreNone(t *testing.T) {
	if words, noise := costOf(fixture.Phones(), "cancel toast"), costOf(fixture.Phones(), "blah"); words <= 0 || words > 0.7*noise {
		t.Errorf("ten phones of words cost %v, and of none %v", words, noise)
	}
}

func TestOtherPhonesAllCostTheSame(t *testing.T) {
	others := slices.Clone(fixture.Phones())
	others[1] = "Q"
	if words, noise := costOf(others, "cancel toast"), costOf(others, "blah"); words != 10*uniformCost || noise != words {
		t.Errorf("%v and %v", words, noise)
	}
}
