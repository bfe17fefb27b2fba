package confusion

import (
	"math"

	"github.com/harken-speech/harken/decoder/internal/model"
)

// probeConfidence is the posterior of a phone at which the output layer is asked what else it might be.
const probeConfidence = 0.7

// Of reads confusions from the model alone, so that any model has them. It shows the output layer
// more and more of each phone's own pattern, and notes the others that are left once the phone wins.
func Of(network *model.Model) Matrix {
	patterns := patternsOf(&network.Output)[:network.Output.Rows-network.Marks]
	m := newMatrix(len(patterns))
	for said := 1; said < len(patterns); said++ {
		likeness := make([]float64, len(patterns))
		for other := range patterns {
			for k, weight := range patterns[other] {
				likeness[other] += weight * patterns[said][k]
			}
		}
		length := max(math.Sqrt(likeness[said]), 1e-9)
		// The layer's input is normalised, so it is no longer than the root of its width.
		longest := math.Sqrt(float64(network.Output.Columns))
		for part := 1; part <= 50; part++ {
			strength, sum := longest*float64(part)/50/length, 0.0
			for other := 1; other < len(patterns); other++ {
				m[said][other] = math.Exp(min(strength*(likeness[other]-likeness[said]), 50))
				sum += m[said][other]
			}
			if m[said][said] >= probeConfidence*sum {
				break
			}
		}
	}
	return m.shares()
}

// patternsOf returns each phone's weights, less what all the phones but the blank have in common.
func patternsOf(layer *model.Layer) [][]float64 {
	patterns, mean := make([][]float64, layer.Rows), make([]float64, layer.Columns)
	for phone := range patterns {
		for k, weight := range layer.Matrices[0].Weights[phone*layer.Columns:][:layer.Columns] {
			patterns[phone] = append(patterns[phone], float64(weight)*float64(layer.Scales[phone]))
			if phone > 0 {
				mean[k] += patterns[phone][k] / float64(layer.Rows-1)
			}
		}
	}
	for _, pattern := range patterns {
		for k := range pattern {
			pattern[k] -= mean[k]
		}
	}
	return patterns
}

func newMatrix(phones int) Matrix {
	m := make(Matrix, phones)
	for i := range m {
		m[i] = make([]float64, phones)
	}
	return m
}

// shares scales each row to sum to 1. The blank's is empty.
func (m Matrix) shares() Matrix {
	for _, row := range m {
		sum := math.SmallestNonzeroFloat64
		for _, count := range row {
			sum += count
		}
		for j := range row {
			row[j] /= sum
		}
	}
	return m
}
