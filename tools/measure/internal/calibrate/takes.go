//go:build calibrate

package calibrate

import (
	"math"
	"slices"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/internal/scene"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

// A take is a phrase in a room, as the network heard it.
type take struct {
	// Words are none if there is only noise, or no English.
	Words []string
	// Menu is as a phrase has it.
	Menu int
	// Streamed takes are heard as harkend would, and the others as files. The speech lasts from StartMs to EndMs.
	Streamed       bool
	StartMs, EndMs int64
	// Costs has each step's scores, in costUnits.
	Costs  []uint16
	Levels []float32
	Marks  []decoder.Marks
	// earlier are the words that were said before a pause, if any were.
	earlier []string
}

const costUnit = -1.0 / 2048

func (t *take) heard(withLevels, withMarks bool) (h eval.Heard) {
	scores := make([]float32, len(t.Costs))
	for i, cost := range t.Costs {
		scores[i] = float32(cost) * costUnit
	}
	h.Scores = slices.Collect(slices.Chunk(scores, len(scores)/len(t.Levels)))
	if withLevels {
		h.Levels, h.Marks = t.Levels, t.Marks
	}
	if !withMarks {
		h.Marks = make([]decoder.Marks, len(t.Levels))
	}
	return h
}

// goesOnUnheard reports that the talker paused from a result's end until its utterance was ended, and then said more.
func (t *take) goesOnUnheard(endMs, lastStep, stepMs int64) bool {
	const lateMs, wordPhones = 150, 2
	phonesIn := func(from, to int64) (count int) {
		for step := max(0, from); step < min(to, int64(len(t.Levels))); step++ {
			count += int(oneIf(float64(t.Costs[int(step)*len(t.Costs)/len(t.Levels)])*costUnit < -math.Ln2))
		}
		return count
	}
	return endMs > t.StartMs && phonesIn((endMs+lateMs)/stepMs, lastStep) == 0 && phonesIn(lastStep, t.EndMs/stepMs) >= wordPhones
}

// after returns a stream in which the same voice has said something else, and then paused.
func (t *take) after(earlier *take, pauseMs, stepMs int64) *take {
	phones, skipped := len(t.Costs)/len(t.Levels), max(0, t.StartMs-pauseMs/2)/stepMs
	steps := min(len(earlier.Levels), int((earlier.EndMs+pauseMs-t.StartMs)/stepMs+skipped))
	joined, lateMs := *t, (int64(steps)-skipped)*stepMs
	joined.StartMs, joined.EndMs, joined.earlier = t.StartMs+lateMs, t.EndMs+lateMs, earlier.Words
	joined.Costs = slices.Concat(earlier.Costs[:steps*phones], t.Costs[int(skipped)*phones:])
	joined.Levels = slices.Concat(earlier.Levels[:steps], t.Levels[skipped:])
	joined.Marks = slices.Concat(earlier.Marks[:steps], t.Marks[skipped:])
	louder := slices.Max(t.Levels) - slices.Max(earlier.Levels)
	for step := range steps {
		joined.Levels[step] += louder
	}
	return &joined
}

// The shares of takes that have each kind of trouble.
const (
	streamShare, noiseAloneShare, murmurShare         = 0.7, 0.04, 0.02
	haltingShare, hurriedShare, hallShare, phoneShare = 0.3, 0.08, 0.12, 0.1
	trailingShare, bangShare, hesitantShare           = 0.08, 0.1, 0.2
	falseStartShare                                   = 0.3 // of the hesitations
)

const (
	// A stream has leadMs before the phrase and tailMs after it.
	leadMs, tailMs = 1000, 1300
	bangMs         = 300
)

// A stage has what is added to phrases.
type stage struct {
	*study
	corpus      *corpus
	noises      [][]*eval.Noise
	halls       []*scene.Hall
	hesitations [][]int16
	// telephone passes nothing above 4 kHz.
	telephone *scene.Hall
}

func (st *study) record(c *corpus, noiseFolders []string, count int) (takes []take, err error) {
	s := &stage{study: st, corpus: c, telephone: scene.HallOf(lowPass(3800))}
	s.hesitations, err = st.hesitations()
	if err != nil {
		return nil, err
	}
	for _, folder := range noiseFolders {
		noises, err := lab.ReadSounds([]string{folder}, "--noise")
		if err != nil {
			return nil, err
		}
		s.noises = append(s.noises, noises)
	}
	const halls = 12
	for seed := range uint64(halls) {
		response := scene.SyntheticResponse(st.between(0.25, 0.9), seed)
		response[0] *= scene.Gain(st.between(-2, 10))
		s.halls = append(s.halls, scene.HallOf(response))
	}
	shares := poolShares
	for kind := range shares {
		if len(c.pools[kind]) == 0 {
			shares[kind] = 0
		}
	}
	for range count {
		takes = append(takes, s.play(oneOf(st, c.pools[st.byShare(shares[:]...)]...)))
	}
	return takes, nil
}

// lowPass is the response of a windowed sinc.
func lowPass(cutoffHz float64) (response []float64) {
	const half = 48
	for i := -half + 0.5; i < half; i++ {
		response = append(response, math.Sin(2*math.Pi*cutoffHz*i/decoder.SampleRate)/i*(1+math.Cos(math.Pi*i/half)))
	}
	return response
}

func (s *stage) play(p phrase) take {
	level := 600 * scene.Gain(s.between(-6, 12))
	voice := scene.AtLevel(s.speak(p), level)
	t, before, after := take{Words: p.words, Menu: p.menu, Streamed: s.chance(streamShare)}, leadMs, tailMs
	if !t.Streamed {
		before, after = oneOf(s.study, 0, 100, 500), oneOf(s.study, 0, 100, 500)
		if before == 0 {
			voice = scene.Trim(voice, 20)
		}
	}
	t.StartMs, t.EndMs = int64(before), int64(before+len(voice)/scene.SamplesPerMs)
	if s.chance(noiseAloneShare) {
		t.Words, voice = nil, make([]int16, len(voice))
	}
	room := scene.Stream{Samples: slices.Concat(scene.Silence(before), voice, scene.Silence(after))}
	if s.chance(bangShare) {
		bang := scene.AtLevel(scene.Loudest(s.noise(len(voice)), bangMs), level*scene.Gain(s.between(5, 25)))
		room.Samples = scene.Overlay(room.Samples, bang, before*scene.SamplesPerMs+s.random.IntN(max(1, len(voice)-len(bang))))
	}
	noise, snr := s.background(len(room.Samples), eval.Level(voice) == 0)
	if s.chance(murmurShare) {
		// A voice that is sunk in the noise, as what is left of an echo may be, is nobody's at the kiosk.
		t.Words, t.Menu, noise, snr = nil, 0, scene.SteadyNoise(2000), s.between(-18, -8)
	}
	room.Underlay(noise, level*scene.Gain(-snr))
	room.Underlay(scene.SteadyNoise(2000), level*scene.Gain(-s.between(40, 60)))
	if s.chance(phoneShare) {
		room.Samples = s.telephone.Reverberate(room.Samples)
	}
	heard := eval.Hear(s.scorer, room.Samples)
	t.Levels, t.Marks = heard.Levels, heard.Marks
	for _, score := range slices.Concat(heard.Scores...) {
		t.Costs = append(t.Costs, uint16(min(score/costUnit+0.5, math.MaxUint16)))
	}
	return t
}

func (s *stage) speak(p phrase) (voice []int16) {
	halting := s.chance(haltingShare)
	pieces := p.pieces
	// In a code, a sound that is no clear digit is more often a slurred one than an "um".
	if len(p.words) > 0 && s.chance(hesitantShare) && (!areDigits(p.words) || s.chance(hesitantShare)) {
		hesitation := scene.AtLevel(s.hesitation(p), eval.Level(slices.Concat(pieces...))*scene.Gain(s.between(-6, 0)))
		pieces = slices.Insert(slices.Clone(pieces), s.random.IntN(len(pieces)+1), hesitation)
	}
	for i, piece := range pieces {
		if halting && i > 0 {
			voice = append(voice, scene.Silence(s.random.IntN(600))...)
		}
		voice = append(voice, piece...)
	}
	if s.chance(hurriedShare) {
		voice = scene.Faster(voice, s.between(1.1, 1.5))
	}
	if s.chance(trailingShare) {
		voice = scene.TrailOff(voice, s.between(6, 16))
	}
	if s.chance(hallShare) {
		voice = oneOf(s.study, s.halls...).Reverberate(voice)
	}
	return voice
}

// hesitation is a filler, or a false start: a scrap of the phrase's first sound.
func (s *stage) hesitation(p phrase) []int16 {
	if !s.chance(falseStartShare) {
		return oneOf(s.study, s.hesitations...)
	}
	speech, margin := scene.Trim(p.pieces[0], 0), scene.Silence(s.random.IntN(marginMs))
	return slices.Concat(margin, scene.TrailOff(speech[:min(len(speech), int(s.between(40, 110))*scene.SamplesPerMs)], 12), margin)
}

// background draws a sound, and how many dB it is under the voice.
func (s *stage) background(length int, loud bool) (_ []int16, snr float64) {
	quiet := 50.0
	if loud {
		quiet = 0
	}
	switch s.byShare(quiet, 42, 12, 8) {
	case 0:
		return s.noise(length), s.between(28, 50)
	case 1:
		return s.noise(length), s.between(2, 24)
	case 2:
		return s.talk(length, 6), s.between(8, 26)
	}
	return s.talk(length, 1), s.between(17, 30)
}

// noise is a stretch of one, repeated if it must be.
func (s *stage) noise(length int) []int16 {
	samples := oneOf(s.study, oneOf(s.study, s.noises...)...).Samples
	stretch := samples[s.random.IntN(max(1, len(samples)-length)):]
	for len(stretch) < length {
		stretch = slices.Concat(stretch, samples)
	}
	return stretch[:length]
}

// talk is that of some people, equally loud.
func (s *stage) talk(length, talkers int) []int16 {
	const level = 1000
	all := make([]int16, length)
	for range talkers {
		var one []int16
		for len(one) < length {
			one = append(one, scene.AtLevel(slices.Concat(oneOf(s.study, s.corpus.pools[sentences]...).pieces...), level)...)
		}
		all = scene.Overlay(all, one[len(one)-length:], 0)
	}
	return all
}
