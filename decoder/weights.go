package decoder

import (
	"fmt"

	"github.com/harken-speech/harken/decoder/internal/confidence"
	"github.com/harken-speech/harken/decoder/internal/model"
)

// This file chooses the calibration: the weights that confidences are worked out with, and the lag.

func format1Weights() (*confidence.Weights, error) {
	weights := new(confidence.Weights)
	named, err := model.Format1Confidence()
	if err == nil {
		err = weights.Set(named)
	}
	return weights, err
}

func embeddedWeights() (*confidence.Weights, error) {
	weights := new(confidence.Weights)
	embedded, err := model.Default()
	if err == nil {
		err = weights.Set(embedded.Confidence)
	}
	return weights, err
}

// weightsOf takes any chance that a model has no weights for from the shipped model with its kind of normaliser.
func weightsOf(m *model.Model) (weights *confidence.Weights, err error) {
	switch weights = new(confidence.Weights); {
	case len(m.Confidence) >= len(weights):
	case m.FrontEnd.Trackers == nil:
		weights, err = format1Weights()
	default:
		weights, err = embeddedWeights()
	}
	if err != nil {
		return nil, fmt.Errorf("the built-in weights: %w", err)
	}
	if err := weights.Set(m.Confidence); err != nil {
		return nil, fmt.Errorf("the model %q: %w", m.Name, err)
	}
	return weights, nil
}

// lagMs is the model's, unless the scores are taken for those of format 1's network, as they are for their weights.
func (d *Decoder) lagMs() int64 {
	if d.bareWeights != d.weights && !d.endpointer.Utterance().HasLevels() {
		return 0
	}
	return int64(d.model.LagMs)
}
