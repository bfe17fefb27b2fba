package boards_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/harken-speech/harken/boards"
	"github.com/harken-speech/harken/boards/fake"
	"github.com/harken-speech/harken/boards/link"
)

// patience only bounds a failing test.
const patience = 20 * time.Second

var testModel = link.Model{Name: "tiny", FeatureID: 0x1234, FeatureBytes: 4,
	FeatureSettings: "mel_bands=4 low_hz=80", Phones: []string{"<blank>", "AA"}, StepFrames: 3}

// must is for setting a test up, where a failure is not the code's.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func closeLater[T io.Closer](t testing.TB, closer T) T {
	t.Cleanup(func() { _ = closer.Close() })
	return closer
}

func needTool(t *testing.T, name string) {
	if _, err := exec.LookPath(name); err != nil && os.Getenv("CI") == "" {
		t.Skipf("%s is not installed", name)
	}
}

func open(t testing.TB, spec string, config boards.Config) *boards.Source {
	t.Helper()
	if config.Model.Name == "" {
		config.Model = testModel
	}
	if config.Stall == 0 {
		config.Stall = patience
	}
	config.Retry = 5 * time.Millisecond
	source, err := boards.Open(spec, config)
	check(t, err)
	return closeLater(t, source)
}

func writeFile(t testing.TB, data []byte) string {
	path := filepath.Join(t.TempDir(), "input")
	check(t, os.WriteFile(path, data, 0o600))
	return path
}

// expect returns the next block that is not Idle, which must be of the given kind.
func expect(t testing.TB, source *boards.Source, kind boards.Kind) boards.Block {
	for began := time.Now(); time.Since(began) < patience; {
		block, err := source.Read()
		if err != nil || block.Kind != kind && block.Kind != boards.Idle {
			t.Helper()
			t.Fatalf("got kind %d (%v), error %v; want kind %d", block.Kind, block.Err, err, kind)
		}
		if block.Kind == kind {
			return block
		}
	}
	t.Fatalf("no block of kind %d came", kind)
	return boards.Block{}
}

func readSamples(t testing.TB, source *boards.Source, count int) (samples []int16) {
	for len(samples) < count {
		samples = append(samples, expect(t, source, boards.Samples).Samples...)
	}
	return samples
}

// readAll returns a file's blocks, and the error that ended them unless that is io.EOF.
func readAll(source *boards.Source) (blocks []boards.Block, err error) {
	for {
		block, err := source.Read()
		if errors.Is(err, io.EOF) {
			return blocks, nil
		} else if err != nil {
			return blocks, err
		}
		if block.Kind != boards.Idle {
			block.Samples, block.Features, block.Scores = slices.Clone(block.Samples), slices.Clone(block.Features), slices.Clone(block.Scores)
			blocks = append(blocks, block)
		}
	}
}

func ramp(count int) []int16 {
	samples := make([]int16, count)
	for i := range samples {
		samples[i] = int16(i * 37)
	}
	return samples
}

func littleEndian(values any) []byte { return must(binary.Append(nil, binary.LittleEndian, values)) }

func wav(rate, channels, bits int, data []byte) []byte {
	frameBytes := channels * bits / 8
	return slices.Concat([]byte("RIFF"), littleEndian(uint32(36+len(data))), []byte("WAVEfmt "),
		littleEndian([]uint32{16, 1 | uint32(channels)<<16, uint32(rate), uint32(rate * frameBytes), uint32(frameBytes | bits<<16)}),
		[]byte("data"), littleEndian(uint32(len(data))), data)
}

// i2sTone is 1 kHz as a Raspberry Pi's I2S microphone gives it: 48 kHz S32, on the second of two channels.
func i2sTone(seconds, amplitude, offset float64) []byte {
	samples := make([]int32, 2*int(48000*seconds))
	for i := range len(samples) / 2 {
		samples[2*i+1] = int32(math.MaxInt32 * max(-1, min(1, offset+amplitude*math.Sin(2*math.Pi*float64(i)/48))))
	}
	return littleEndian(samples)
}

// checkTone wants the tone of i2sTone(_, 0.25, _) at the end of the samples, with no offset.
func checkTone(t *testing.T, samples []int16) {
	t.Helper()
	const count = 1600
	var sine, cosine, sum float64
	for i, sample := range samples[len(samples)-count:] {
		s, c := math.Sincos(2 * math.Pi * float64(i) / 16)
		sine, cosine, sum = sine+s*float64(sample), cosine+c*float64(sample), sum+float64(sample)
	}
	if amplitude := 2 * math.Hypot(sine, cosine) / count; math.Abs(amplitude-8192) > 100 || math.Abs(sum/count) > 10 {
		t.Errorf("amplitude %.0f and offset %.0f; want 8192 and 0", amplitude, sum/count)
	}
}

// framed returns what a sender writes.
func framed(model link.Model, send func(*link.Sender)) []byte {
	var stream bytes.Buffer
	send(&link.Sender{W: &stream, Model: model})
	return stream.Bytes()
}

// A wire is the far end of a bus.
type wire struct {
	io.Writer
	unplug, plug func()
}

// eachBus runs a test on a source of each kind that carries frames.
func eachBus(t *testing.T, config boards.Config, test func(*testing.T, *boards.Source, wire)) {
	eachBusByPin(t, config, config, test)
}

// eachBusByPin is eachBus with other settings for the sources that have a data-ready pin.
func eachBusByPin(t *testing.T, config, withPin boards.Config, test func(*testing.T, *boards.Source, wire)) {
	withPin.ReadyPin = fake.ReadyPin
	t.Run("uart", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "port")
		pty := closeLater(t, must(fake.NewPTY(path)))
		test(t, open(t, "uart:"+path, config), wire{pty, func() { check(t, pty.Unplug()) }, func() { check(t, pty.Plug()) }})
	})
	for _, spec := range []string{"spi:SPI0.0", "i2c:1:0x42"} {
		for name, config := range map[string]boards.Config{"polled": config, "pin": withPin} {
			t.Run(spec[:3]+"-"+name, func(t *testing.T) {
				board := fake.NewBoard()
				peripheral := closeLater(t, board.Peripheral)
				config.Drivers = board.Drivers()
				test(t, open(t, spec, config), wire{peripheral, peripheral.Unplug, peripheral.Plug})
			})
		}
	}
}
