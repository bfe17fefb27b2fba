package echo

import (
	"math"
	"math/bits"

	"github.com/tphakala/simd/f32"
)

const (
	points = 512
	// bins leave out the Nyquist frequency, which no filter of the front end hears.
	bins   = points / 2
	passes = 8
)

type (
	signal   [points]float32
	block    [blockSamples]float32
	powers   [bins]float32
	spectrum struct{ re, im [bins]float32 }
)

func (s *spectrum) power(into *powers) { f32.AbsSqComplex(into[:], s.re[:], s.im[:]) }

// scale sets s to from times a real gain for each bin.
func (s *spectrum) scale(from *spectrum, gains *powers) {
	f32.Mul(s.re[:], from.re[:], gains[:])
	f32.Mul(s.im[:], from.im[:], gains[:])
}

// slide drops the oldest block of a signal, and appends another.
func (s *signal) slide(next *block) { copy(s[copy(s[:], s[blockSamples:]):], next[:]) }

func (s *signal) latest() *block { return (*block)(s[points-blockSamples:]) }

// An fft transforms real signals, there and back. It is Pease's form, in which every pass is the same few
// operations on whole vectors. The front end's gives only powers, and is the decoder's own.
type fft struct {
	passFactors [passes]struct{ re, im [bins / 2]float32 }
	realFactors spectrum // from bin 1
	order       [bins]uint8
	a, b        spectrum
	padded      signal
}

func (f *fft) init() {
	for pass := range f.passFactors {
		factors := &f.passFactors[pass]
		for i := range factors.re {
			sin, cos := math.Sincos(-math.Pi * float64(bits.Reverse8(uint8(i%(1<<pass)))) / bins)
			factors.re[i], factors.im[i] = float32(cos), float32(sin)
		}
	}
	for k := range bins {
		sin, cos := math.Sincos(-math.Pi * float64(k+1) / bins)
		f.realFactors.re[k], f.realFactors.im[k] = float32(cos), float32(sin)
		f.order[k] = bits.Reverse8(uint8(k))
	}
}

// transform takes f.a, and leaves its complex transform in f.a with the bits of each index reversed.
func (f *fft) transform() {
	const half = bins / 2
	from, to := &f.a, &f.b
	for pass := range f.passFactors {
		factors := &f.passFactors[pass]
		f32.ButterflyComplex(from.re[:half], from.im[:half], from.re[half:], from.im[half:], factors.re[:], factors.im[:])
		f32.Interleave2(to.re[:], from.re[:half], from.re[half:])
		f32.Interleave2(to.im[:], from.im[:half], from.im[half:])
		from, to = to, from
	}
}

func (f *fft) forward(into *spectrum, from *signal) {
	f32.Deinterleave2(f.a.re[:], f.a.im[:], from[:])
	f.transform()
	for k := range f.order {
		at := f.order[k]
		f.b.re[k], f.b.im[k] = f.a.re[at], f.a.im[at]
	}
	f32.RealFFTUnpack(into.re[:], into.im[:], f.b.re[:], f.b.im[:], f.realFactors.re[:], f.realFactors.im[:])
	into.re[0], into.im[0] = f.b.re[0]+f.b.im[0], 0
}

// forwardBlock transforms a block at the end of a signal of zeros.
func (f *fft) forwardBlock(into *spectrum, from *block) {
	*f.padded.latest() = *from
	f.forward(into, &f.padded)
}

// inverse takes the steps of forward in the other order, on the conjugate.
func (f *fft) inverse(into *signal, from *spectrum) {
	f32.Neg(f.b.im[:], from.im[:])
	f32.RealFFTUnpack(f.a.re[:], f.a.im[:], from.re[:], f.b.im[:], f.realFactors.re[:], f.realFactors.im[:])
	f.a.re[0], f.a.im[0] = from.re[0]/2, -from.re[0]/2
	f.transform()
	for k := range f.order {
		at := f.order[k]
		into[2*k], into[2*k+1] = f.a.re[at]*(1.0/bins), f.a.im[at]*(-1.0/bins)
	}
}
