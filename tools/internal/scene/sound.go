// Package scene makes the hard cases of a kiosk from clean recordings: damaged ones, spliced ones and streams.
// Nothing in it consults a decoder or changes its input, and its chance is seeded, so every model hears the same sound.
// Levels are those of eval.Level.
package scene

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
)

// SamplesPerMs turns times into places in a sound.
const SamplesPerMs = decoder.SampleRate / 1000

const frameSamples = 10 * SamplesPerMs

// Gain turns decibels into a factor of amplitude.
func Gain(dB float64) float64 { return math.Pow(10, dB/20) }

// Silence lasts ms.
func Silence(ms int) []int16 { return make([]int16, ms*SamplesPerMs) }

// saturate clips as a microphone does.
func saturate(sample float64) int16 {
	switch {
	case sample >= math.MaxInt16:
		return math.MaxInt16
	case sample <= math.MinInt16:
		return math.MinInt16
	}
	return int16(math.RoundToEven(sample))
}

// Scale multiplies a sound by gain.
func Scale(samples []int16, gain float64) []int16 {
	scaled := make([]int16, len(samples))
	add(scaled, samples, gain)
	return scaled
}

// AtLevel brings a sound to a level. Silence stays silent.
func AtLevel(samples []int16, level float64) []int16 {
	return Scale(samples, gainTo(level, samples))
}

func gainTo(level float64, samples []int16) float64 {
	if own := eval.Level(samples); own > 0 {
		return level / own
	}
	return 0
}

// Overlay adds a sound from sample at onwards, and lengthens the result if the sound runs past its end.
func Overlay(samples, sound []int16, at int) []int16 {
	sum := make([]int16, max(len(samples), at+len(sound)))
	copy(sum, samples)
	add(sum[at:], sound, 1)
	return sum
}

func add(to, sound []int16, gain float64) {
	for i, sample := range sound[:min(len(sound), len(to))] {
		to[i] = saturate(float64(to[i]) + gain*float64(sample))
	}
}

// Loudest returns the stretch of ms with the most energy, to the nearest 10 ms.
func Loudest(samples []int16, ms int) []int16 {
	length := min(len(samples), ms*SamplesPerMs)
	best, most := 0, 0.0
	for at := 0; at+length <= len(samples); at += frameSamples {
		if energy := eval.Energy(samples[at:][:length]); energy > most {
			best, most = at, energy
		}
	}
	return slices.Clone(samples[best:][:length])
}

// SteadyNoise is synthetic, and like a fan's: level up to 250 Hz, and falling above that to a hiss.
func SteadyNoise(ms int) []int16 {
	random, samples, rumble := rand.New(rand.NewPCG(1, 1)), Silence(ms), 0.0
	for i := range samples {
		hiss := 300 * random.NormFloat64()
		rumble = 0.9*rumble + hiss
		samples[i] = saturate(rumble + hiss/2)
	}
	return samples
}
