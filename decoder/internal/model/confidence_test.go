package model

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestCalibratingChangesOnlyTheConfidenceAndTheLag(t *testing.T) {
	for _, version := range []string{"v1", "v2"} {
		file := golden(t, version)
		want, _ := Parse(file)
		for _, weights := range []Confidence{{"spoken": {"bias": 3, "doubt": -0.25}}, {"wake": {"bias": 1}}} {
			var err error
			if file, err = Calibrated(file, weights, 20); err != nil {
				t.Fatal(err)
			}
			want.Confidence, want.LagMs = weights, want.LagMs+20
			if got, _ := Parse(file); !reflect.DeepEqual(got, want) || file[4] != newestVersion {
				t.Errorf("%s: the model changed, or has the weights %v", version, got.Confidence)
			}
		}
	}
}

func TestWildWeightsAreRefused(t *testing.T) {
	for want, weight := range map[string]float32{`"bias" in "wake" is 5000`: 5000, "NaN": float32(math.NaN())} {
		_, err := Calibrated(golden(t, "v2"), Confidence{"wake": {"bias": weight}}, 0)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}
