//go:build calibrate

package decoder

import (
	"github.com/harken-speech/harken/decoder/internal/confidence"
	"github.com/harken-speech/harken/decoder/internal/model"
)

// This file is built only for `measure calibrate`, and is no part of the API.

// Terms are the inputs of one Chance.
type (
	Terms  = confidence.Terms
	Chance = confidence.Chance
)

// Witness has the terms of every chance shown to a function as they are weighed, which is before the result that they are for.
func (d *Decoder) Witness(show func(Terms)) { d.confidence.Witness(show) }

// Calibrated returns a copy of a model file that holds these weights, and whose words' times are earlier by some milliseconds.
func Calibrated(file []byte, weights map[string]map[string]float32, earlierMs int) ([]byte, error) {
	return model.Calibrated(file, weights, earlierMs)
}
