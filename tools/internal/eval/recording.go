package eval

import "github.com/harken-speech/harken/decoder"

// A Clip is a label and its sound.
type Clip struct {
	Item    *Item
	Samples []int16
}

// Heard is a sound as the network gave it: each step's scores, level and marks.
type Heard struct {
	Scores [][]float32
	// Levels may be nil, as from a microcontroller that sends scores. Marks then do not count.
	Levels []float32
	Marks  []decoder.Marks
}

// Hear runs the network.
func Hear(scorer *decoder.Scorer, samples []int16) Heard {
	scores, levels, marks := scorer.MarkedScores(samples)
	return Heard{scores, levels, marks}
}

// Push gives a decoder one step.
func (h Heard) Push(recogniser *decoder.Decoder, step int) (decoder.Event, error) {
	if h.Levels == nil {
		return recogniser.PushScores(h.Scores[step])
	}
	return recogniser.PushMarkedScores(h.Scores[step], h.Levels[step], h.Marks[step])
}

// A Recording is a clip that has been through the network, so that any number of grammars and searches can hear it cheaply.
type Recording struct {
	Item *Item
	Heard
	Seconds float64
}

// Score runs the network.
func (c Clip) Score(scorer *decoder.Scorer) Recording {
	return Recording{c.Item, Hear(scorer, c.Samples), float64(len(c.Samples)) / decoder.SampleRate}
}

// Decode judges each recording as one utterance.
func (s Setup) Decode(recordings []Recording) ([]Outcome, error) {
	s.Options.Continuous = false
	recogniser, err := s.NewDecoder()
	if err != nil {
		return nil, err
	}
	return DecodeAll(recogniser, recordings)
}

// DecodeAll is Setup.Decode with a decoder that is already made. It must not be continuous.
func DecodeAll(recogniser *decoder.Decoder, recordings []Recording) ([]Outcome, error) {
	outcomes := make([]Outcome, len(recordings))
	for i, r := range recordings {
		results, err := RecogniseScores(recogniser, r.Heard)
		if err != nil {
			return nil, err
		}
		outcomes[i] = Outcome{Item: r.Item, Seconds: r.Seconds, Result: results[0], Verdict: Judge(r.Item, results[0])}
	}
	return outcomes, nil
}
