package segment

import (
	"math"
	"testing"
)

func TestAPathPaysABoundedCostOnlyForGoingAgainstAMark(t *testing.T) {
	for logOdds, want := range map[float32][2]float32{0: {}, float32(math.Inf(1)): {0, mostMarkCost}, -100: {mostMarkCost, 0}, float32(math.NaN()): {}} {
		s := Segment{Marks: Marks{logOdds, logOdds}.weighted()}
		if place := [...]float32{s.PlaceCost(true), s.PlaceCost(false)}; place != want || s.StressCosts() != [...]float32{0, want[1], want[0]} {
			t.Errorf("%v costs %v and %v", logOdds, place, s.StressCosts())
		}
	}
}
