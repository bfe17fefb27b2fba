package frontend

import (
	"math"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/kernel"
	"github.com/harken-speech/harken/decoder/internal/model"
)

// ratios is the normaliser of model format 1: each band against its running mean,
// the level against its peak, and the mean's shape.
type ratios struct {
	settings model.Ratios
	sums     []float32 // of each band's power, decaying
	weight   float32   // the same sum of ones, which turns sums into means
	peak     float32
	input    []float32 // padded to whole vectors
}

func newRatios(arena *alloc.Arena, settings model.FrontEnd) ratios {
	return ratios{
		settings: settings.Ratios,
		sums:     alloc.Make[float32](arena, settings.MelBands),
		input:    alloc.Make[float32](arena, roundUp(settings.InputSize(), kernel.Lanes)),
	}
}

func (n *ratios) apply(power []float32) []float32 {
	s, bands := &n.settings, len(n.sums)
	size := bands + 1 + bands/s.ShapeGroup
	ratios, level, shape := n.input[:bands], &n.input[bands], n.input[bands+1:size]

	// The float32 conversions forbid fused multiply-adds, so that every processor gives the same bits.
	n.weight = float32(n.weight*s.MeanDecay) + 1
	var energy float32
	for g := range shape {
		var groupSum, groupEnergy float32
		for b := g * s.ShapeGroup; b < (g+1)*s.ShapeGroup; b++ {
			floored := power[b] + s.PowerFloor
			sum := float32(n.sums[b]*s.MeanDecay) + floored
			n.sums[b] = sum
			ratios[b] = floored*n.weight/sum + s.RatioFloor
			groupSum += sum
			groupEnergy += floored
		}
		shape[g] = groupSum / n.weight
		energy += groupEnergy
	}
	*level = energy
	kernel.Log(n.input)

	n.peak = max(n.peak-s.PeakDecay, *level)
	for b, ratio := range ratios {
		ratios[b] = float32(ratio*s.RatioScale) + s.RatioOffset
	}
	*level = float32(max(*level-n.peak, s.LevelFloor)*s.LevelScale) + s.LevelOffset
	for g, mean := range shape {
		shape[g] = float32(kernel.Greater(mean-n.peak, s.ShapeFloor)*s.ShapeScale) + s.ShapeOffset
	}
	return n.input[:size]
}

func (n *ratios) reset() {
	clear(n.sums)
	n.weight, n.peak = 0, -math.MaxFloat32
}
