// Package stress times a decoder's frames on input that is made to be hard.
package stress

import (
	"math"
	"slices"
	"time"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/decoder/bundle"
)

const (
	frameSamples = decoder.SampleRate / 100
	// Each frame does the same work in every run, so its least time is its own and not the machine's.
	runs = 4
)

// A Rig is a continuous decoder to be timed.
type Rig struct {
	*decoder.Decoder
	grammars []bundle.Grammar
}

// New makes the decoder.
func New(b *bundle.Bundle, options decoder.Options) (*Rig, error) {
	options.Continuous = true
	d, err := decoder.New(b, options)
	return &Rig{Decoder: d, grammars: b.Grammars}, err
}

func (r *Rig) time(count int, call func(i int)) (median, worst time.Duration) {
	times := slices.Repeat([]time.Duration{math.MaxInt64}, count)
	for range runs {
		r.Reset()
		for i := range times {
			began := time.Now()
			call(i)
			times[i] = min(times[i], time.Since(began))
		}
	}
	slices.Sort(times)
	return times[count/2], times[count-1]
}

// Acoustics times the front end and the network, whose work does not depend on the sound, on a hiss that leaves the search idle.
func (r *Rig) Acoustics() (median, worst time.Duration) {
	samples := hiss()
	return r.time(len(samples)/frameSamples, func(i int) {
		for rest := samples[i*frameSamples:][:frameSamples]; len(rest) > 0; {
			taken, _ := r.PushSamples(rest)
			rest = rest[taken:]
		}
	})
}

// WorstSearch bounds the search's part of a frame, over every grammar and all at once. The
// frames of a step cannot be timed one by one, so it is the time of a whole step.
func (r *Rig) WorstSearch(budget int) (worst time.Duration) {
	r.SetBudget(budget)
	var together []string
	for i := range r.grammars {
		if worst = max(worst, r.worstStep(&r.grammars[i].Graph, r.grammars[i].Name)); !r.grammars[i].Wake {
			together = append(together, r.grammars[i].Name)
		}
	}
	if len(together) > 1 {
		worst = max(worst, r.worstStep(&r.grammars[0].Graph, together...))
	}
	return worst
}

func (r *Rig) worstStep(mumbled *bundle.Graph, grammars ...string) (worst time.Duration) {
	_ = r.UseAll(grammars...)
	for _, steps := range [][][]float32{flat(r.Format(), 0), flat(r.Format(), 2), mumble(r.Format(), mumbled)} {
		_, took := r.time(len(steps), func(step int) { _, _ = r.PushScores(steps[step]) })
		worst = max(worst, took)
	}
	return worst
}
