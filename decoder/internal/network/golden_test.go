package network

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/frontend"
	"github.com/harken-speech/harken/decoder/internal/model"
)

const syntheticWAV = "testdata/synthetic.wav"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func littleEndian[T int16 | float32](data []byte) []T {
	values := make([]T, len(data)/binary.Size(T(0)))
	must(binary.Decode(data, binary.LittleEndian, values))
	return values
}

func readFloats(path string) []float32 { return littleEndian[float32](must(os.ReadFile(path))) }

func syntheticSamples() []int16 {
	const headerBytes = 44
	return littleEndian[int16](must(os.ReadFile(syntheticWAV))[headerBytes:])
}

func smallModel(version string) *model.Model {
	return must(model.Parse(must(os.ReadFile("../model/testdata/small-" + version + ".hkm"))))
}

type pipeline struct {
	analyser   *frontend.Analyser
	normaliser *frontend.Normaliser
	network    *Network
	bytes      int
}

func newPipeline(m *model.Model) pipeline { return newBatchedPipeline(m, 1) }

func newBatchedPipeline(m *model.Model, steps int) pipeline {
	return alloc.Build(func(arena *alloc.Arena) pipeline {
		p := pipeline{frontend.NewAnalyser(arena, m.FrontEnd), frontend.NewNormaliser(arena, m.FrontEnd), newNetwork(arena, m, steps), 0}
		p.bytes = arena.Used()
		return p
	})
}

// run returns every stage's rows, end to end.
func (p pipeline) run(samples []int16) (powers, inputs, scores []float32) {
	for len(samples) > 0 {
		taken, power := p.analyser.Push(samples)
		samples = samples[taken:]
		if power != nil {
			input := p.normaliser.Apply(power)
			powers, inputs = append(powers, power...), append(inputs, input...)
			scores = append(scores, p.network.Push(input)...)
		}
	}
	return powers, inputs, append(scores, flush(p.network)...)
}

func flush(n *Network) (scores []float32) {
	for step := n.Flush(); step != nil; step = n.Flush() {
		scores = append(scores, step...)
	}
	return scores
}

func requireClose(t *testing.T, what string, got, want []float32, absolute, relative float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(float64(got[i]-want[i])) <= absolute+relative*math.Abs(float64(want[i]))) {
			t.Fatalf("%s[%d] = %v, want %v", what, i, got[i], want[i])
		}
	}
}

func TestEveryStageMatchesTheTrainersGoldenOutput(t *testing.T) {
	for version, frontEnd := range map[string]string{"v1": "v1", "v2": "v2", "v3-separable": "v2"} {
		powers, inputs, scores := newPipeline(smallModel(version)).run(syntheticSamples())
		requireClose(t, version+" power", powers, readFloats("testdata/synthetic.power"), 0.01, 1e-3)
		requireClose(t, version+" input", inputs, readFloats("testdata/synthetic-"+frontEnd+".input"), 3e-4, 0)
		requireClose(t, version+" scores", scores, readFloats("testdata/synthetic-"+version+".scores"), 0.04, 0)
	}
}

func TestShippedModelMatchesTheTrainer(t *testing.T) {
	if testing.Short() {
		t.Skip("starts PyTorch")
	}
	folder := t.TempDir()
	output, err := exec.Command("../../../tools/train/harken-train", "score", "-o", folder, syntheticWAV).CombinedOutput()
	if err != nil {
		if os.Getenv("CI") != "true" && exec.Command("../../../tools/train/python", "-c", "import torch").Run() != nil {
			t.Skip("needs the trainer's packages: make install-train")
		}
		t.Fatalf("harken-train: %v\n%s", err, output)
	}
	m := must(model.Default())
	_, _, rows := newPipeline(m).run(syntheticSamples())
	var got []float32
	for row := range slices.Chunk(rows, m.Output.Rows) {
		got = append(got, row[:len(m.Phones)]...)
	}
	want := readFloats(filepath.Join(folder, "synthetic.scores"))
	requireClose(t, "scores", got, want, 0.4, 0.05)

	var divergence float64
	for i := range want {
		divergence += math.Exp(float64(want[i])) * float64(want[i]-got[i])
	}
	steps := len(want) / len(m.Phones)
	divergence /= float64(steps)
	if divergence > 0.003 {
		t.Errorf("the posteriors are %.4f nats a step from the trainer's", divergence)
	}
}

// The checksums were taken on amd64; `make test-arm` holds the other processors to them.
func TestEveryProcessorGivesTheSameBits(t *testing.T) {
	for version, want := range map[string]uint32{"v1": 0x67b1596f, "v2": 0xabdd011e, "v3-separable": 0x84691f2a} {
		_, _, scores := newPipeline(smallModel(version)).run(syntheticSamples())
		if got := crc32.ChecksumIEEE(must(binary.Append(nil, binary.LittleEndian, scores))); got != want {
			t.Errorf("%s: the scores' checksum is %#x", version, got)
		}
	}
}
