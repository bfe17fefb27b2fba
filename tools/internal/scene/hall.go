package scene

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
)

// A Hall is a room response.
type Hall struct {
	length   int
	fft      *fourier.FFT
	spectrum []complex128
}

// NewHall is synthetic: the direct sound, then noise that has as much energy and falls by 60 dB in the time given.
func NewHall(decaySeconds float64) *Hall { return HallOf(SyntheticResponse(decaySeconds, 1)) }

// SyntheticResponse is that of NewHall, with other noise for each seed.
func SyntheticResponse(decaySeconds float64, seed uint64) []float64 {
	const firstEchoMs = 5
	length := int(decaySeconds * decoder.SampleRate)
	response, random, energy := make([]float64, length), rand.New(rand.NewPCG(seed, 1)), 0.0
	for i := firstEchoMs * SamplesPerMs; i < length; i++ {
		response[i] = random.NormFloat64() * Gain(-60*float64(i)/float64(length))
		energy += response[i] * response[i]
	}
	response[0] = math.Sqrt(energy)
	return response
}

// HallOf takes an impulse response.
func HallOf(response []float64) *Hall {
	padded := make([]float64, 1<<bits.Len(uint(2*len(response))))
	copy(padded, response)
	fft := fourier.NewFFT(len(padded))
	return &Hall{len(response), fft, fft.Coefficients(nil, padded)}
}

// Reverberate returns the sound with its echoes, at the level that it had.
func (h *Hall) Reverberate(samples []int16) []int16 {
	wet, block, at := make([]float64, len(samples)+h.length), make([]float64, h.fft.Len()), 0
	spectrum := make([]complex128, len(h.spectrum))
	for dry := range slices.Chunk(samples, len(block)-h.length) {
		clear(block)
		for i, sample := range dry {
			block[i] = float64(sample)
		}
		for i := range h.fft.Coefficients(spectrum, block) {
			spectrum[i] *= h.spectrum[i]
		}
		for i, sample := range h.fft.Sequence(block, spectrum)[:len(dry)+h.length] {
			wet[at+i] += sample
		}
		at += len(dry)
	}
	peak := max(1, slices.Max(wet), -slices.Min(wet))
	heard := make([]int16, len(wet))
	for i, sample := range wet {
		heard[i] = saturate(sample * math.MaxInt16 / peak)
	}
	return AtLevel(heard, eval.Level(samples))
}
