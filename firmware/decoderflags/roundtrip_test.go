package decoderflags

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/decoder/bundle"
)

// numbers has some values of each flag that is not a choice. None is 0, which stands for a default, except where it is a value.
var numbers = map[string][]string{
	"sensitivity": {"0", "0.35", "1"}, "graph-depth": {"1", "22.5"}, "graph-width": {"1", "40"}, "graph-links": {"224", "3000"},
	"budget": {"1", "77"}, "width": {"1", "100"}, "beam": {"-1", "7.5"}, "window": {"1", "40"},
	"lambda": {"-1", "1.5"}, "margin": {"-1", "0.5", "9"}, "word-beam": {"-1", "3"}, "nodes": {"-1", "30"}, "target": {"-1", "12"},
	"shrink": {"-1", "0.9"}, "boundary-share": {"-1", "0.5"}, "passes": {"-1", "1", "2"}, "quiet-gate": {"true", "false"},
}

// inForce takes flags to options, through a decoder, and back to the value of every flag.
func inForce(t *testing.T, b *bundle.Bundle, given map[string]string) map[string]string {
	t.Helper()
	var args []string
	for name, value := range given {
		args = append(args, "--"+name+"="+value)
	}
	options, _ := parse(t, strings.Join(args, " "))
	d, err := decoder.New(b, options)
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	options = d.Options()
	flags, values := pflag.NewFlagSet("back", pflag.ContinueOnError), map[string]string{}
	Add(flags, &options)
	flags.VisitAll(func(flag *pflag.Flag) { values[flag.Name] = flag.Value.String() })
	return values
}

func TestFlagsComeBackFromADecodersOptions(t *testing.T) {
	b, err := bundle.Load("../../decoder/testdata/kiosk.hkb")
	if err != nil {
		t.Fatal(err)
	}
	_, flags := parse(t, "")
	for seed := range uint64(150) {
		random, given := rand.New(rand.NewPCG(seed, 1)), map[string]string{}
		flags.VisitAll(func(flag *pflag.Flag) {
			values := slices.Concat(flag.Annotations[Choices], numbers[flag.Name])
			if len(values) == 0 {
				t.Fatalf("--%s has no values to try", flag.Name)
			}
			if random.IntN(2) == 0 {
				given[flag.Name] = values[random.IntN(len(values))]
			}
		})
		back := inForce(t, b, given)
		// An adaptive beam needs an upper limit, so that one cannot be off.
		if (given["search"] == "beam" || given["search"] == "stack") && given["target"] == "12" && given["beam"] == "-1" {
			given["beam"] = "20"
		}
		for name, value := range given {
			if back[name] != value {
				t.Errorf("seed %d: --%s=%s came back as %s", seed, name, value, back[name])
			}
		}
		if again := inForce(t, b, back); !maps.Equal(again, back) {
			t.Errorf("seed %d: %v came back as %v", seed, back, again)
		}
	}
}
