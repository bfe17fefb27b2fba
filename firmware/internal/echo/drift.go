package echo

import "math"

// Slips are in samples, and drifts in samples a block.
const (
	ppm = 1e-6 * blockSamples
	// Two crystals are usually within usualDrift. Under leastDrift, they are one.
	leastDrift, usualDrift, mostDrift = 3 * ppm, 100 * ppm, 500 * ppm
	// These are the variances that each block adds.
	slipWander, driftWander = 1e-5, 3e-9
	// overlap discounts an observation for what it shares with the last.
	overlap = 2
)

// A clock follows the drift between the loudspeaker's clock and the microphone's. It is a Kalman
// filter of two states: the slip of the echo against its prediction, and the slip's growth in a block.
type clock struct {
	drift                                   float64
	slipVariance, covariance, driftVariance float64
}

func newClock() clock { return clock{driftVariance: usualDrift * usualDrift} }

// drifts reports whether the drift is more than the error in it.
func (c *clock) drifts() bool {
	return c.drift*c.drift > 9*c.driftVariance && math.Abs(c.drift) > leastDrift
}

// tick returns the samples by which the echo has fallen behind in one block.
func (c *clock) tick() float64 {
	c.slipVariance += 2*c.covariance + c.driftVariance + slipWander
	c.covariance += c.driftVariance
	if c.driftVariance < usualDrift*usualDrift {
		c.driftVariance += driftWander
	}
	return c.drift
}

// loosen allows for a slip of about a sample that has nothing to do with drift.
func (c *clock) loosen() { c.slipVariance, c.covariance = 1, 0 }

// observe returns the samples by which the echo is later than its prediction. A small delay leaves
// an error in the shape of the prediction's derivative; bins count for less where the error is large anyway.
func (c *clock) observe(left, echo *spectrum, leftPower, echoPower *powers) float64 {
	const radians = math.Pi / bins
	var along, weight float32
	for k := 4; k < 3*bins/4; k++ {
		trust := float32(k) / (leftPower[k] + 0.01*echoPower[k] + leastPower)
		along += trust * (left.re[k]*echo.im[k] - left.im[k]*echo.re[k])
		weight += trust * float32(k) * echoPower[k]
	}
	if weight < 1 {
		return 0
	}
	slip := float64(along/weight) / radians
	total := c.slipVariance + overlap/(float64(weight)*radians*radians)
	slipGain, driftGain := c.slipVariance/total, c.covariance/total
	c.drift = max(-mostDrift, min(mostDrift, c.drift+driftGain*slip))
	c.driftVariance -= driftGain * c.covariance
	c.slipVariance, c.covariance = (1-slipGain)*c.slipVariance, (1-slipGain)*c.covariance
	return slipGain * slip
}
