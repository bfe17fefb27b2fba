package confidence

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/harken-speech/harken/decoder/internal/segment"
	"github.com/harken-speech/harken/decoder/internal/track"
)

// A Part is a kind of thing that is judged. Each has a network, with one hidden layer.
type Part uint8

// The parts.
const (
	Word Part = iota // or a filler
	Gap
	Sentence
	Wake
	Parts
)

var partNames = [Parts]string{"word", "gap", "sentence", "wake"}

// String is the name under which a model file has the part's weights.
func (p Part) String() string { return partNames[p] }

// SurprisesName is that under which a model file has the cost of hearing each phone where one was meant.
const SurprisesName = "surprises"

// The size of a network. The first of its hidden units is always 1, for the outputs' biases.
const MostInputs, Hidden = 88, 32

// A network's outputs are log odds. Each of the first four is that its part makes the meaning wrong in one way.
// The last is that the part itself was not said: it was another word, or other talk.
const (
	AsUnknownWord = iota
	AsExtraSpeech
	AsFragment
	AsUnclear
	NotSaid
	Outputs
)

// OutputNames are those in model files, where they stand among the inputs' names.
var OutputNames = [Outputs]string{"to_unknown_word", "to_extra_speech", "to_fragment", "to_unclear", "to_not_said"}

// hazards are the negative logarithms of the chances that a meaning is not wrong in each way. So those of a sentence's parts add up.
type hazards [NotSaid]float32

func (h *hazards) add(other *hazards) {
	for way := range h {
		h[way] += other[way]
	}
}

func (h *hazards) total() (sum float32) {
	for _, hazard := range h {
		sum += hazard
	}
	return sum
}

// Inputs are those of one part, in a fixed order.
type Inputs struct {
	Part   Part
	Values [MostInputs]float32
	Count  int
	// nonZero counts the values that cost a network any work.
	nonZero int
	// Signs has 1 for each input that may only lower a confidence, and -1 for each that may only raise one.
	// That keeps the networks sane beyond their examples.
	Signs [MostInputs]int8
	// names, if set, collects each input's.
	names *[]string
}

func (in *Inputs) begin(part Part) {
	in.Part, in.Count, in.nonZero = part, 0, 0
	in.add("bias", 1)
}

func (in *Inputs) add(name string, value float32)  { in.signed(name, value, 0) }
func (in *Inputs) harm(name string, value float32) { in.signed(name, value, 1) }
func (in *Inputs) help(name string, value float32) { in.signed(name, value, -1) }

func (in *Inputs) signed(name string, value float32, sign int8) {
	in.Values[in.Count], in.Signs[in.Count] = value, sign
	in.Count++
	if value != 0 {
		in.nonZero++
	}
	if in.names != nil {
		*in.names = append(*in.names, name)
	}
}

type network struct {
	in  [MostInputs][Hidden]float32
	out [Outputs][Hidden]float32
}

// mostLogOdds keeps hazards finite.
const mostLogOdds = 30

// run returns the hazard of each output.
func (n *network) run(inputs *Inputs) (outputs [Outputs]float32) {
	var hidden [Hidden]float32
	for i, value := range inputs.Values[:inputs.Count] {
		if value == 0 {
			continue
		}
		for unit, weight := range &n.in[i] {
			hidden[unit] += value * weight
		}
	}
	hidden[0] = 1
	for output := range outputs {
		var sum float32
		for unit, weight := range &n.out[output] {
			sum += max(hidden[unit], 0) * weight
		}
		if !(sum < mostLogOdds) { // NaN too
			sum = mostLogOdds
		}
		outputs[output] = float32(math.Log1p(math.Exp(float64(sum))))
	}
	return outputs
}

// Weights belong to one acoustic model.
type Weights struct {
	networks [Parts]network
	// surprises are the costs of the network's mistakes in words that it hears rightly, by the phone meant and then the phone heard.
	surprises [segment.MaxPhones][segment.MaxPhones]float32
}

// NewWeights takes them by the name of the part, and then of an input or output. One that is left out weighs nothing.
// The surprises are by the name of one of the phones. Any that are left out are as large as can be.
func NewWeights(named map[string]map[string][]float32, phones []string) (*Weights, error) {
	w := new(Weights)
	for meant := range w.surprises {
		for heard := range w.surprises[meant] {
			w.surprises[meant][heard] = track.MostCost
		}
	}
	for _, section := range slices.Sorted(maps.Keys(named)) {
		rows := w.rowsOf(section, phones)
		for _, name := range slices.Sorted(maps.Keys(named[section])) {
			row, given := rows[name], named[section][name]
			if row == nil {
				return nil, fmt.Errorf("it has weights for %q in %q, which this version of Harken does not know", name, section)
			}
			if len(given) != len(row) {
				return nil, fmt.Errorf("it has %d weights for %q in %q, and needs %d", len(given), name, section, len(row))
			}
			copy(row, given)
		}
	}
	return w, nil
}

func (w *Weights) rowsOf(section string, phones []string) map[string][]float32 {
	rows := map[string][]float32{}
	if section == SurprisesName {
		for meant, name := range phones {
			rows[name] = w.surprises[meant][:len(phones)]
		}
	} else if part := slices.Index(partNames[:], section); part >= 0 {
		for i, name := range Part(part).InputNames() {
			rows[name] = w.networks[part].in[i][:]
		}
		for i, name := range OutputNames {
			rows[name] = w.networks[part].out[i][:]
		}
	}
	return rows
}

func chanceOf(against float32) float32 { return 1 / (1 + against) }

func chanceFrom(logOdds float32) float32 { return chanceOf(exp(-logOdds)) }

func logit(p float32) float32 {
	const least = 0.001
	p = min(max(p, least), 1-least)
	return log(p / (1 - p))
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
func log(x float32) float32  { return float32(math.Log(float64(x))) }
func exp(x float32) float32  { return float32(math.Exp(float64(x))) }

func oneIf(condition bool) float32 {
	if condition {
		return 1
	}
	return 0
}
