// Package level follows a microphone's level, noise floor and clipping, in fixed memory.
package level

import (
	"math"
	"slices"

	"github.com/harken-speech/harken/boards"
	"github.com/harken-speech/harken/decoder"
)

const (
	// A reading is 100 ms. The level is of the last 300 ms, as a VU meter's is, and the floor of the last 10 s.
	readingSamples = decoder.SampleRate / 10
	levelReadings  = 3
	floorReadings  = 100
)

// A Monitor keeps the latest readings of a meter. Its zero value is ready.
type Monitor struct {
	dBFS     [floorReadings]float64
	readings uint64
	clipped  float64
	silent   bool
}

// Follow takes a reading, and resets the meter, once that has heard enough.
func (m *Monitor) Follow(meter *boards.Meter) {
	if meter.Samples() < readingSamples {
		return
	}
	reading := meter.Level()
	meter.Reset()
	m.dBFS[m.readings%floorReadings] = reading.RMS
	m.readings++
	m.clipped += reading.Clipped * float64(reading.Samples)
	m.silent = reading.Silent()
}

// Forget drops the readings of a source that has gone, but not the count of clipped samples.
func (m *Monitor) Forget() { *m = Monitor{clipped: m.clipped} }

// Silent reports whether the last reading was below any working microphone's own noise.
func (m *Monitor) Silent() bool { return m.silent }

// Clipped counts the samples at full scale, as if at 16 kHz.
func (m *Monitor) Clipped() uint64 { return uint64(math.Round(m.clipped)) }

// Levels returns the recent RMS level and that of the quietest reading, in dBFS to one decimal.
func (m *Monitor) Levels() (level, floor float64, known bool) {
	if m.readings == 0 {
		return 0, 0, false
	}
	recent, power := min(m.readings, levelReadings), 0.0
	for age := range recent {
		power += math.Pow(10, m.dBFS[(m.readings-1-age)%floorReadings]/10)
	}
	level, floor = 10*math.Log10(power/float64(recent)), slices.Min(m.dBFS[:min(m.readings, floorReadings)])
	return math.Round(10*level) / 10, math.Round(10*floor) / 10, true
}
