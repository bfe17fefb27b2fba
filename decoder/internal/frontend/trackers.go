package frontend

import (
	"math"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/kernel"
	"github.com/harken-speech/harken/decoder/internal/model"
)

// trackers give the spectrum against a peak that falls quickly, so that a loud sound is soon
// forgotten, and slower histories of both, by which the network tells the customer from a distant talker.
//
// Each float32(a * b) forbids a fused multiply-add, so that every processor gives the same bits.
type trackers struct {
	settings *model.Trackers
	bands    int

	peak, loudest, quietest float32
	groupMeans, groupFloors []float32
	groupWeight             float32 // the decaying sum of ones, which makes a young mean unbiased
	peakMeans, peakWeights  []float32

	input []float32 // padded to whole vectors
}

func newTrackers(arena *alloc.Arena, f model.FrontEnd) trackers {
	groups, means := f.MelBands/f.Trackers.Group, len(f.Trackers.PeakDecays)
	return trackers{
		settings:    f.Trackers,
		bands:       f.MelBands,
		groupMeans:  alloc.Make[float32](arena, groups),
		groupFloors: alloc.Make[float32](arena, groups),
		peakMeans:   alloc.Make[float32](arena, means),
		peakWeights: alloc.Make[float32](arena, means),
		input:       alloc.Make[float32](arena, max(f.InputSize(), roundUp(f.MelBands+1, kernel.Lanes))),
	}
}

func (t *trackers) reset() {
	t.peak, t.loudest, t.quietest, t.groupWeight = -math.MaxFloat32, -math.MaxFloat32, math.MaxFloat32, 0
	for g := range t.groupFloors {
		t.groupFloors[g] = math.MaxFloat32
	}
	clear(t.groupMeans)
	clear(t.peakMeans)
	clear(t.peakWeights)
}

func (t *trackers) apply(power []float32) []float32 {
	s, spectra := t.settings, t.bands+2*len(t.groupMeans)
	level := t.takeLogarithms(power)
	t.peak = kernel.Greater(t.peak-s.PeakFall, level)
	t.trackSpectrum()
	t.trackLevel(level, t.input[spectra:])

	input := t.input[:spectra+s.Levels()]
	t.setAgainstPeak(input[:spectra], s.Offset)
	t.setAgainstPeak(input[spectra:], 0)
	return input
}

// takeLogarithms leaves those of the bands in the input, and returns that of the voice's bands together.
func (t *trackers) takeLogarithms(power []float32) (level float32) {
	logs := t.input[:roundUp(t.bands+1, kernel.Lanes)]
	copy(logs, power[:t.bands])
	kernel.Confine(logs[:t.bands], 0, 0, math.MaxFloat32, 1, t.settings.PowerFloor)
	level, _, _ = kernel.Extent(logs[:t.settings.VoiceBands])
	for b := t.bands; b < len(logs); b++ {
		logs[b] = level
	}
	kernel.Log(logs)
	return logs[t.bands]
}

func (t *trackers) trackSpectrum() {
	s, groups := t.settings, len(t.groupMeans)
	t.groupWeight = float32(t.groupWeight*s.MeanDecay) + 1
	share, pull := 1/float32(s.Group), 1/t.groupWeight
	kernel.Confine(t.input[:t.bands], 0, t.peak-s.Depth, math.MaxFloat32, 1, 0)
	for g := range groups {
		var sum float32
		for _, band := range t.input[g*s.Group:][:s.Group] {
			sum += band
		}
		group := float32(sum * share)
		t.groupMeans[g] += float32((group - t.groupMeans[g]) * pull)
		t.groupFloors[g] = kernel.Lesser(t.groupFloors[g]+s.FloorRise, group)
	}
	copy(t.input[t.bands:], t.groupMeans)
	copy(t.input[t.bands+groups:], t.groupFloors)
}

func (t *trackers) trackLevel(level float32, levels []float32) {
	s := t.settings
	t.loudest = kernel.Greater(t.loudest-s.LoudestFall, level)
	t.quietest = kernel.Lesser(t.quietest+s.QuietestRise, t.peak)
	for i, decay := range s.PeakDecays {
		t.peakWeights[i] = float32(t.peakWeights[i]*decay) + 1
		t.peakMeans[i] += (t.peak - t.peakMeans[i]) / t.peakWeights[i]
	}
	levels[0], levels[1], levels[2] = level, t.loudest, t.quietest
	copy(levels[3:], t.peakMeans)
}

func (t *trackers) setAgainstPeak(logs []float32, offset float32) {
	kernel.Confine(logs, t.peak, -t.settings.Depth, t.settings.Depth/2, t.settings.Scale, offset)
}
