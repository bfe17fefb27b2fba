//go:build calibrate

package calibrate

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"text/tabwriter"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
)

const (
	epochs, batch    = 16, 128
	firstRate, decay = 0.01, 0.04
	// Beside the loss of a result's confidence, these weigh those of its parts' hazards and of its words' own confidences.
	partsWeight, wordsWeight = 0.5, 0.3
	// sharpness multiplies a command's log odds once they are fitted. The labels are noisier than a kiosk's truth: a reader
	// departs from the text, and some damage cannot be heard. That pulls every fitted chance towards a half.
	sharpness = 2
)

// networks are the estimator as it is being fitted.
type networks [decoder.Parts]*network

func fit(examples []example) (all networks) {
	random := rand.New(rand.NewPCG(1, 3))
	for kind := range all {
		all[kind] = newNetwork(decoder.Part(kind), examples, random)
	}
	var runs []run
	for epoch := range epochs {
		for done, i := range random.Perm(len(examples)) {
			e := &examples[i]
			runs = all.forward(e, runs[:0])
			e.setSlopes(runs)
			for j, p := range e.Parts {
				all[p.Kind].backward(p.Values, &runs[j])
			}
			if done%batch == batch-1 {
				left := 1 - (float32(epoch)+float32(done)/float32(len(examples)))/epochs
				for _, n := range all {
					n.step(firstRate*left, decay)
				}
			}
		}
	}
	return all
}

func (all *networks) sharpen() {
	for _, n := range all[:decoder.WakePart] {
		for output := firstOutput; output < len(n.weights); output++ {
			for unit := range n.weights[output] {
				n.weights[output][unit] *= sharpness
			}
		}
	}
}

func (all *networks) forward(e *example, runs []run) []run {
	for _, p := range e.Parts {
		runs = append(runs, all[p.Kind].forward(p.Values))
	}
	return runs
}

func (r *run) harm() (sum float64) {
	for _, hazard := range r.hazards[:decoder.NotSaid] {
		sum += hazard
	}
	return sum
}

func (r *run) addToHarm(slope float64) {
	for way := range decoder.NotSaid {
		r.slopes[way] += slope
	}
}

// slopeOf is that of the log loss of a hazard, for something that went well or did not.
func slopeOf(hazard float64, well bool) float64 {
	if well {
		return 1
	}
	return -1 / math.Expm1(hazard+1e-9)
}

// hazard is that of the result being wrong in any way.
func (e *example) hazard(runs []run) float64 {
	sum := runs[len(runs)-1].hazards[decoder.NotSaid]
	for i := 0; i < len(runs) && e.Flaw < wakeSaid; i++ {
		sum += runs[i].harm()
	}
	return sum
}

// setSlopes differentiates the loss.
func (e *example) setSlopes(runs []run) {
	weight, whole := float64(e.Flaw.weight()), &runs[len(runs)-1]
	ofResult := weight * slopeOf(e.hazard(runs), e.Right)
	whole.slopes[decoder.NotSaid] = ofResult + weight*partsWeight*slopeOf(whole.hazards[decoder.NotSaid], e.Spoken)
	if e.Flaw >= wakeSaid {
		return
	}
	for i, p := range e.Parts {
		r := &runs[i]
		r.addToHarm(ofResult)
		if e.Spoken && !p.Suspect && (r != whole || e.Right) {
			r.addToHarm(weight * partsWeight)
		}
		if p.IsSaid {
			r.slopes[decoder.NotSaid] = weight * wordsWeight * slopeOf(r.hazards[decoder.NotSaid], !p.NotSaid)
		}
	}
	for i := 0; i < len(e.Faults) && e.Spoken; i++ {
		// One of the fault's parts went badly, and in the flaw's way.
		way, inAnyWay, inThatWay := lessons[e.Flaw].way, 1e-9, 1e-9
		for _, j := range e.Faults[i] {
			inAnyWay, inThatWay = inAnyWay+runs[j].harm(), inThatWay+runs[j].hazards[way]
		}
		for _, j := range e.Faults[i] {
			runs[j].addToHarm(weight * partsWeight * (slopeOf(inAnyWay, false) + 1/inAnyWay))
			runs[j].slopes[way] -= weight * partsWeight / inThatWay
		}
	}
}

func (all *networks) named() estimator {
	weights := estimator{}
	for kind, n := range all {
		weights[decoder.Part(kind).String()] = n.named(decoder.Part(kind))
	}
	return weights
}

// report shows how the results that were fitted on would fare, of those that were whole sentences.
func (all *networks) report(to io.Writer, examples []example) {
	var accepted, sure [flaws][2]eval.Ratio
	for i := range examples {
		e := &examples[i]
		confidence, wrong := math.Exp(-e.hazard(all.forward(e, nil))), slices.Index([]bool{true, false}, e.Right)
		accepted[e.Flaw][wrong].Add(confidence >= float64(1-decoder.DefaultOptions().Sensitivity))
		sure[e.Flaw][wrong].Add(confidence >= eval.SureFrom)
	}
	table := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "Fitted on\tRight: accepted\tsure\tWrong: accepted\tsure")
	for f, l := range lessons {
		_, _ = fmt.Fprintf(table, "%s\t%v\t%v\t%v\t%v\n", l.name, accepted[f][0], sure[f][0], accepted[f][1], sure[f][1])
	}
	_ = table.Flush() // It is only for the log.
}
