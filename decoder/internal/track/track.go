// Package track remembers what the latest half minute sounded like, whatever words it is taken for.
package track

import (
	"math/bits"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// trackSteps are about half a minute.
const trackSteps = 1024

// A Track remembers the sounds of the stream's latest steps, and which clearly held a phone.
type Track struct {
	bits   [trackSteps / 64]uint64
	sounds [trackSteps]packedSound
	// The steps from first up to next are known.
	first, next int64
	// steps and costs have every one up to heard.
	steps  [trackSteps]summary
	costs  []uint8
	phones int
	heard  int64
	marked bool
}

// New is for a model of so many phones, with the blank.
func New(arena *alloc.Arena, phones int) Track {
	return Track{costs: alloc.Make[uint8](arena, trackSteps*phones), phones: phones}
}

// Emptied is a new track in the same memory.
func (t *Track) Emptied() Track { return Track{costs: t.costs, phones: t.phones} }

// Add takes the segments that may hold a phone, in order.
func (t *Track) Add(s *segment.Segment) {
	step := s.Step
	for passed := max(t.next, step-trackSteps); passed <= step; passed++ {
		t.bits[passed%trackSteps/64] &^= 1 << (passed % 64)
		t.sounds[passed%trackSteps] = packedSound{}
	}
	t.sounds[step%trackSteps] = pack(s)
	if s.Clear() {
		t.bits[step%trackSteps/64] |= 1 << (step % 64)
	}
	t.first, t.next = max(t.first, step+1-trackSteps), step+1
}

// End is the step after the latest that may hold a phone.
func (t *Track) End() int64 { return t.next }

// ForgetBefore leaves the steps before one unknown.
func (t *Track) ForgetBefore(step int64) { t.first = max(t.first, step) }

// Count returns the clear phones from one step up to, but not including, another.
func (t *Track) Count(from, to int64) (phones int) {
	for step, end := max(from, t.first), min(to, t.next); step < end; step += 64 - step%64 {
		phones += bits.OnesCount64(t.bits[step%trackSteps/64] >> (step % 64) & (1<<min(end-step, 64) - 1))
	}
	return phones
}
