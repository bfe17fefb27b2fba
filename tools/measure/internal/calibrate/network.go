//go:build calibrate

package calibrate

import (
	"math"
	"math/rand/v2"

	"github.com/harken-speech/harken/decoder"
)

// A row has a weight for each hidden unit.
type row [decoder.Hidden]float32

// rows are a network's weights, or a number for each: one row for each input, and then one for each output.
type rows [decoder.MostInputs + decoder.Outputs]row

const firstOutput = decoder.MostInputs

// A network is one part's, as the decoder runs it, but that its inputs have their means taken off.
type network struct {
	weights, gradient rows
	// mean and square are Adam's running moments.
	mean, square rows
	centres      [decoder.MostInputs]float32
	// signs is 1 for an input that may only raise a hazard, and -1 for one that may only lower it.
	signs [decoder.MostInputs]float32
}

// bend is 1 for a hidden unit that raises the outputs, and -1 for one that lowers them. The first is a constant.
func bend(unit int) float32 { return float32(1 - 2*(unit%3/2)) }

// newNetwork leaves an input that never varies without weight.
func newNetwork(kind decoder.Part, examples []example, random *rand.Rand) *network {
	n, shape := new(network), kind.Shape()
	var sums, squares [decoder.MostInputs]float64
	count := 0.0
	for i := range examples {
		for _, p := range examples[i].Parts {
			if p.Kind != kind {
				continue
			}
			count++
			for j, value := range p.Values {
				sums[j], squares[j] = sums[j]+float64(value), squares[j]+float64(value*value)
			}
		}
	}
	const spread, firstLogOdds = 0.15, -5
	for j := 1; j < shape.Count && count > 0; j++ {
		n.centres[j], n.signs[j] = float32(sums[j]/count), float32(shape.Signs[j])
		for unit := 1; unit < decoder.Hidden && squares[j] > 0; unit++ {
			n.weights[j][unit] = spread * float32(random.NormFloat64())
		}
	}
	for output := firstOutput; output < len(n.weights); output++ {
		n.weights[output][0] = firstLogOdds
		for unit := 1; unit < decoder.Hidden; unit++ {
			n.weights[output][unit] = spread * bend(unit) * random.Float32()
		}
	}
	n.keepSigns()
	return n
}

func (n *network) keepSigns() {
	for unit := 1; unit < decoder.Hidden; unit++ {
		for j := range n.weights {
			sign := bend(unit)
			if j < firstOutput {
				sign *= n.signs[j]
			}
			if n.weights[j][unit]*sign < 0 {
				n.weights[j][unit] = 0
			}
		}
	}
}

// A run is a network's work on one part. slopes are the loss's, for each hazard.
type run struct {
	hidden          row
	hazards, slopes [decoder.Outputs]float64
}

func (n *network) forward(values []float32) (r run) {
	for j, value := range values {
		value -= n.centres[j]
		for unit, weight := range &n.weights[j] {
			r.hidden[unit] += value * weight
		}
	}
	r.hidden[0] = 1
	for unit, sum := range r.hidden {
		r.hidden[unit] = max(sum, 0)
	}
	const mostLogOdds = 30
	for output := range r.hazards {
		var sum float32
		for unit, weight := range &n.weights[firstOutput+output] {
			sum += r.hidden[unit] * weight
		}
		r.hazards[output] = math.Log1p(math.Exp(float64(min(max(sum, -mostLogOdds), mostLogOdds))))
	}
	return r
}

func (n *network) backward(values []float32, r *run) {
	var back row
	for output, slope := range r.slopes {
		slope := float32(-slope * math.Expm1(-r.hazards[output]))
		for unit, value := range &r.hidden {
			n.gradient[firstOutput+output][unit] += slope * value
			if unit > 0 && value > 0 {
				back[unit] += slope * n.weights[firstOutput+output][unit]
			}
		}
	}
	for j, value := range values {
		value -= n.centres[j]
		gradient := &n.gradient[j]
		for unit, slope := range &back {
			gradient[unit] += value * slope
		}
	}
}

// step is one of Adam's, with decoupled decay for all but the biases.
func (n *network) step(rate, decay float32) {
	for j := range n.weights {
		for unit, slope := range n.gradient[j] {
			mean, square, weight := &n.mean[j][unit], &n.square[j][unit], &n.weights[j][unit]
			*mean, *square = 0.9**mean+0.1*slope, 0.99**square+0.01*slope*slope
			*weight -= rate * *mean / (float32(math.Sqrt(float64(*square))) + 1e-4)
			if j > 0 && unit > 0 {
				*weight -= rate * decay * *weight
			}
		}
	}
	n.gradient = rows{}
	n.keepSigns()
}

// named gives the weights, to three decimals, as a model file has them.
func (n *network) named(kind decoder.Part) map[string][]float32 {
	weights, named := n.weights, map[string][]float32{}
	for j, centre := range n.centres {
		for unit, weight := range weights[j] {
			weights[0][unit] -= centre * weight
		}
	}
	put := func(name string, r row) {
		for _, weight := range r {
			named[name] = append(named[name], float32(math.Round(float64(weight)*1000)/1000+0))
		}
	}
	for j, name := range kind.InputNames() {
		put(name, weights[j])
	}
	for output := range decoder.Outputs {
		put(decoder.OutputName(output), weights[firstOutput+output])
	}
	return named
}
