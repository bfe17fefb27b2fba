package decoder

import (
	"fmt"
	"slices"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/acoustics"
	"github.com/harken-speech/harken/decoder/internal/frontend"
	"github.com/harken-speech/harken/decoder/internal/model"
)

// Format describes the features and phone scores that a model takes and gives.
type Format struct {
	// Model is the model's name.
	Model string
	// FeatureBytes is the size of one frame of features, and FeatureID a checksum of the settings that make them.
	FeatureBytes int
	FeatureID    uint32
	// Phones name the scores of one step, which lasts StepFrames frames. They must not be changed.
	Phones     []string
	StepFrames int

	frontEnd model.FrontEnd
}

// FeatureSettings spells out what FeatureID stands for, as name=value words.
func (f Format) FeatureSettings() string {
	s := f.frontEnd
	return fmt.Sprintf("sample_rate=%d window_samples=%d hop_samples=%d fft_size=%d pre_emphasis=%v mel_bands=%d low_hz=%v high_hz=%v",
		s.SampleRate, s.WindowSamples, s.HopSamples, s.FFTSize, s.PreEmphasis, s.MelBands, s.LowHz, s.HighHz)
}

func formatOf(m *model.Model) Format {
	return Format{Model: m.Name, FeatureBytes: m.FrontEnd.MelBands, FeatureID: m.FrontEnd.Fingerprint(),
		Phones: m.Phones, StepFrames: m.Stride, frontEnd: m.FrontEnd}
}

// A Scorer runs the front end and the network alone, on whole recordings. It allocates what it returns.
type Scorer struct {
	model     *model.Model
	acoustics acoustics.Scorer
}

// NewScorer uses the bundle's model; the bundle may be nil for the default model.
func NewScorer(b *bundle.Bundle) (*Scorer, error) {
	m, err := modelOf(b)
	if err != nil {
		return nil, err
	}
	return &Scorer{model: m, acoustics: alloc.Build(func(a *alloc.Arena) acoustics.Scorer { return acoustics.New(a, m, false, false) })}, nil
}

// Format describes what Features and Scores return.
func (s *Scorer) Format() Format { return formatOf(s.model) }

func (s *Scorer) eachFrame(samples []int16, use func(power []float32)) {
	s.acoustics.Reset()
	for len(samples) > 0 {
		taken, power := s.acoustics.Analyse(samples)
		samples = samples[taken:]
		if power != nil {
			use(power)
		}
	}
}

// Features returns each frame as Decoder.PushFeatures takes it.
func (s *Scorer) Features(samples []int16) (frames [][]byte) {
	s.eachFrame(samples, func(power []float32) {
		features := make([]byte, len(power))
		frontend.Quantise(features, power)
		frames = append(frames, features)
	})
	return frames
}

// Scores returns each step as Decoder.PushScores takes it.
func (s *Scorer) Scores(samples []int16) (steps [][]float32) {
	steps, _ = s.ScoresAndLevels(samples)
	return steps
}

// ScoresAndLevels returns each step as Decoder.PushScoresAt takes it.
func (s *Scorer) ScoresAndLevels(samples []int16) (steps [][]float32, levelsDB []float32) {
	steps, levelsDB, _ = s.MarkedScores(samples)
	return steps, levelsDB
}

// Marks are the log odds that a step's phone starts a word, and that it is a stressed vowel. They are 0 if the model gives none.
type Marks struct{ WordStart, Stress float32 }

func splitRow(m *model.Model, row []float32) (scores []float32, _ Marks) {
	scores, marks := row[:len(m.Phones)], row[len(m.Phones):]
	if len(marks) == 0 {
		return scores, Marks{}
	}
	return scores, Marks{marks[model.WordStartMark], marks[model.StressMark]}
}

// MarkedScores returns each step as Decoder.PushMarkedScores takes it, which then hears what it would in the samples.
func (s *Scorer) MarkedScores(samples []int16) (steps [][]float32, levelsDB []float32, marks []Marks) {
	keep := func(row []float32) bool {
		if row != nil {
			scores, marked := splitRow(s.model, row)
			steps, levelsDB, marks = append(steps, slices.Clone(scores)), append(levelsDB, s.acoustics.Level()), append(marks, marked)
		}
		return row != nil
	}
	s.eachFrame(samples, func(power []float32) { keep(s.acoustics.Score(power)) })
	for more := true; more; {
		more = keep(s.acoustics.Flush())
	}
	return steps, levelsDB, marks
}
