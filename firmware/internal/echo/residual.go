package echo

import "github.com/tphakala/simd/f32"

// The causes of the echo that a filter leaves.
const (
	// misfit goes with the predicted echo in the same bin.
	misfit = iota
	// unlearnt goes with the filter's own doubt.
	unlearnt
	// reverberation outlasts the filter.
	reverberation
	// distortion comes of the loudspeaker, and goes with the power of the whole echo.
	distortion
	causes
)

// A residual begins by expecting much to be left, and never expects nothing.
var (
	firstShares = [causes]float32{misfit: 0.1, unlearnt: 1, reverberation: 0.01, distortion: 0.003}
	leastShares = [causes]float32{misfit: 0.002, unlearnt: 0.1, reverberation: 1e-4, distortion: 1e-5}
	mostShares  = [causes]float32{misfit: 1, unlearnt: 4, reverberation: 0.3, distortion: 0.3}
)

const (
	// The echo's power is held from block to block: by echoKeep in each bin, by wholeKeep in all, and for a quarter of a second as the tail.
	echoKeep, wholeKeep, tailRate = 0.6, 0.7, 0.04
	// Shares move by learnRate, or by talkingPace of that. No block counts as more than mostSurplus times what was expected.
	learnRate, talkingPace, mostSurplus = 0.05, 0.02, 4
)

// A residual estimates the power of the echo that the filter leaves, as a sum of causes whose shares it learns in each band.
type residual struct {
	power  powers
	banded bandPowers

	shares     [bands][causes]float32
	parts      [bands][causes]float32
	echo, tail powers
	whole      float32
}

// forget is for a path that has to be learnt again.
func (r *residual) forget() {
	for b := range r.shares {
		for cause, first := range firstShares {
			r.shares[b][cause] = max(r.shares[b][cause], first)
		}
	}
}

// estimate takes the powers of the predicted echo and of the filter's doubt. Of the first, mistrust is taken to be left.
func (r *residual) estimate(echo, doubt *powers, mistrust float32) {
	r.whole = max(f32.Mean(echo[:]), wholeKeep*r.whole) + leastPower
	for b := range r.shares {
		shares := &r.shares[b]
		var echoes, doubts, tails float32
		flat := shares[distortion] * r.whole
		for k := b * bandBins; k < (b+1)*bandBins; k++ {
			held := greater(echo[k], echoKeep*r.echo[k]) + leastPower
			tail := r.tail[k] + tailRate*(held-r.tail[k])
			r.echo[k], r.tail[k] = held, tail
			unsure := doubt[k] * windowPower / points
			r.power[k] = (shares[misfit]+mistrust)*held + shares[unlearnt]*unsure + (shares[reverberation]+mistrust)*tail + flat
			echoes, doubts, tails = echoes+held, doubts+unsure, tails+tail
		}
		r.parts[b] = [causes]float32{shares[misfit] * echoes / bandBins, shares[unlearnt] * doubts / bandBins, shares[reverberation] * tails / bandBins, flat}
	}
	r.banded.gather(&r.power)
}

// learn moves each share by its part in the estimate. While someone talks, what is left is theirs, and says little.
func (r *residual) learn(left, noise *bandPowers, talking bool) {
	for b := range r.shares {
		expected := r.banded[b] + noise[b]
		step := learnRate * (lesser(left[b]/expected, mostSurplus) - 1) / expected
		if talking {
			step *= talkingPace
		}
		for cause := range causes {
			share := r.shares[b][cause] * (1 + step*r.parts[b][cause])
			r.shares[b][cause] = lesser(greater(share, leastShares[cause]), mostShares[cause])
		}
	}
}
