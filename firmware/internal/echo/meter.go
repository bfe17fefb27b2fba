package echo

import (
	"math"

	"github.com/tphakala/simd/f32"
)

// States of a Status.
const (
	Searching  = "searching"
	Absent     = "absent" // the reference has sounded, and the room stayed quiet
	Cancelling = "cancelling"
)

// The delays, from the reference to its echo, that can be found.
const (
	LeastDelayMs = -30
	MostDelayMs  = 500
)

// A Status says how a Canceller is doing.
type Status struct {
	State string
	// PlayedMs is how long the reference has sounded, and Changes how often the echo has had to be learnt or aligned again.
	PlayedMs int64
	Changes  uint64
	// These are to one decimal, and only for Cancelling. ReductionDB is the filter's alone, over the latest seconds in which nobody talked.
	DelayMs, ReductionDB, DriftPPM float64
}

// A meter keeps decaying sums of the energy of blocks.
type meter struct {
	// These are of the last third of a second.
	heard, left, predicted, played float32
	// common is the sum of the products of what was predicted and what was left.
	common float32
	// These are of the last two seconds of echo alone.
	echoHeard, echoLeft float32
	// level undoes the emphasis.
	level   powers
	changes uint64
}

func (m *meter) add(heard, left, predicted, played *block) {
	const rate = 0.03
	heardNow, leftNow := f32.SumOfSquares(heard[:])+1, f32.SumOfSquares(left[:])+1
	m.heard += rate * (heardNow - m.heard)
	m.left += rate * (leftNow - m.left)
	m.predicted += rate * (f32.SumOfSquares(predicted[:]) + 1 - m.predicted)
	m.common += rate*(f32.DotProduct(predicted[:], left[:])-m.common) + subnormalGuard
	m.played += rate * (f32.SumOfSquares(played[:]) + 1 - m.played)
}

func (m *meter) init() {
	// Below 100 Hz there is more rumble than echo.
	for k := 3; k < bins; k++ {
		m.level[k] = float32(1 / (1 + tilt*tilt - 2*tilt*math.Cos(math.Pi*float64(k)/bins)))
	}
}

// addEcho takes a block in which nobody talks.
func (m *meter) addEcho(heard, left *powers) {
	const rate = 0.005
	m.echoHeard += rate * (f32.DotProduct(heard[:], m.level[:]) - m.echoHeard)
	m.echoLeft += rate * (f32.DotProduct(left[:], m.level[:]) - m.echoLeft)
}

// cancelling reports whether the filter is taking out most of what the microphone hears.
func (m *meter) cancelling() bool { return m.left < m.heard/2 }

// Status allocates nothing.
func (c *Canceller) Status() Status {
	p, m := &c.path, &c.meter
	s := Status{State: Searching, PlayedMs: c.line.sounded / samplesPerMs, Changes: m.changes}
	if p.found {
		tenths := func(x float64) float64 { return math.Floor(10*x+0.5) / 10 }
		s.State, s.DelayMs, s.DriftPPM = Cancelling, tenths((p.lag+p.strongest-leadSamples)/samplesPerMs), tenths(p.clock.drift/ppm)
		s.ReductionDB = tenths(10 * math.Log10(float64((m.echoHeard+1)/(m.echoLeft+1))))
	} else if p.absent {
		s.State = Absent
	}
	return s
}
