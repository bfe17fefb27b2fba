// Package acoustics is the first stage: it turns samples into a score for each phone at each step.
package acoustics

import (
	"math"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/frontend"
	"github.com/harken-speech/harken/decoder/internal/model"
	"github.com/harken-speech/harken/decoder/internal/network"
)

// absent is the log posterior of a phone that is not there.
const absent = -16

// A Scorer runs the front end and the network on one stream. What it returns is valid until its next call.
type Scorer struct {
	analyser *frontend.Analyser
	gate     gate
	power    []float32
	stride   int
	meter    levelMeter
}

// New trades delay for speed unless the stream is live. A live one may be gated, which rests the network while nobody speaks.
func New(arena *alloc.Arena, m *model.Model, live, gated bool) Scorer {
	newNetwork := network.NewBatched
	if live {
		newNetwork = network.New
	}
	return Scorer{
		analyser: frontend.NewAnalyser(arena, m.FrontEnd),
		gate:     newGate(arena, m, newNetwork(arena, m), live && gated),
		power:    alloc.Make[float32](arena, m.FrontEnd.MelBands),
		stride:   m.Stride,
		meter:    levelMeter{weights: frontend.VoiceWeights(arena, m.FrontEnd)},
	}
}

// Reset starts a new stream.
func (s *Scorer) Reset() {
	s.analyser.Reset()
	s.gate.reset()
	s.meter = levelMeter{weights: s.meter.weights}
}

// Break says that sound was lost, so that someone may be in the middle of a word.
func (s *Scorer) Break() { s.gate.openAtBreak() }

// Analyse takes samples up to the end of the next frame, and returns that frame's mel power if it is complete.
func (s *Scorer) Analyse(samples []int16) (taken int, power []float32) {
	return s.analyser.Push(samples)
}

// Dequantise returns the mel power of a frame that was analysed elsewhere, or nil if its size is wrong.
func (s *Scorer) Dequantise(features []byte) []float32 {
	if len(features) != len(s.power) {
		return nil
	}
	frontend.Dequantise(s.power, features)
	return s.power
}

// Score takes a frame of mel power, and returns a step's log posteriors, and any marks after them, if one is done.
func (s *Scorer) Score(power []float32) []float32 {
	s.meter.add(power, s.stride)
	return s.deliver(s.gate.push(power))
}

// deliver counts a step as scored, and makes it blank if it is digital silence.
func (s *Scorer) deliver(scores []float32) []float32 {
	if scores == nil {
		return nil
	}
	// The network's inputs are relative, so it can imagine phones in no sound at all. A link of scores has no levels to show that.
	s.meter.scored++
	if s.meter.silent(s.stride) {
		makeBlank(scores, absent)
	}
	return scores
}

// makeBlank leaves no phone a score above most.
func makeBlank(scores []float32, most float32) {
	for phone := range scores {
		scores[phone] = min(scores[phone], most)
	}
	scores[0] = 0
}

// Level is the loudness, in dB, of the step whose scores were returned last. Only differences mean anything.
func (s *Scorer) Level() float32 { return s.meter.level(s.stride) }

// FirstLevel is that of the stream's first frame, or 0 if it has had none.
func (s *Scorer) FirstLevel() float32 { return decibels(s.meter.first) }

// Unscored counts the whole steps that have been heard and not yet scored, and gives the level of the loudest.
func (s *Scorer) Unscored() (steps int64, loudestDB float32) {
	return max(0, s.Steps()-s.meter.scored), s.meter.loudest(s.meter.scored, math.MaxInt64, s.stride)
}

// Steps counts those that have been heard, whether or not they have been scored.
func (s *Scorer) Steps() int64 { return s.meter.frames / int64(s.stride) }

// Flush returns the next of the steps that the end of the stream left in the network, or nil.
func (s *Scorer) Flush() []float32 { return s.deliver(s.gate.flush()) }

// DelayFrames is how long a sound takes to be scored: the window, the stack, a step's spread work and the taps.
func (s *Scorer) DelayFrames() int { return s.gate.network.DelayFrames() + s.stride + 2 }

// GatedFrames counts those that the network was spared, in all streams.
func (s *Scorer) GatedFrames() uint64 { return s.gate.skipped }
