package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
)

const maxConfusions = 30

// A breakdownRow is the accuracy of one intent or slot in each condition.
type breakdownRow struct {
	Name  string
	Right []eval.Ratio
}

func breakdown(findings *eval.Findings, count func(*eval.Outcome, func(name string, right bool))) (rows []breakdownRow) {
	byName := map[string][]eval.Ratio{}
	for condition, outcomes := range findings.Outcomes {
		for i := range outcomes {
			count(&outcomes[i], func(name string, right bool) {
				if byName[name] == nil {
					byName[name] = make([]eval.Ratio, len(findings.Outcomes))
				}
				byName[name][condition].Add(right)
			})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		rows = append(rows, breakdownRow{name, byName[name]})
	}
	return rows
}

func countIntent(outcome *eval.Outcome, add func(string, bool)) {
	if outcome.Item.Intent != "" {
		add(outcome.Item.Intent, outcome.Exact)
	}
}

func countSlots(outcome *eval.Outcome, add func(string, bool)) {
	eachSlot(outcome, func(name string, said, heard eval.Values) { add(name, said.Equal(heard)) })
}

// eachSlot visits every slot that is in the label or the result.
func eachSlot(outcome *eval.Outcome, visit func(name string, said, heard eval.Values)) {
	if outcome.Item.Intent != "" {
		eval.CompareSlots(outcome.Item, &outcome.Result.Sentence, visit)
	}
}

type mistake struct{ Where, Said, Heard string }

type confusion struct {
	mistake
	Count int
}

// confusions returns the commonest mistakes, and the number of other kinds.
func confusions(outcomes []eval.Outcome) (commonest []confusion, others int) {
	counts := map[mistake]int{}
	for i := range outcomes {
		if outcomes[i].Failed() {
			for _, m := range mistakes(&outcomes[i]) {
				counts[m]++
			}
		}
	}
	for m, count := range counts {
		commonest = append(commonest, confusion{m, count})
	}
	slices.SortFunc(commonest, func(a, b confusion) int {
		return cmp.Or(b.Count-a.Count, cmp.Compare(a.Where, b.Where), cmp.Compare(a.Said, b.Said), cmp.Compare(a.Heard, b.Heard))
	})
	shown := min(len(commonest), maxConfusions)
	return commonest[:shown], len(commonest) - shown
}

// mistakes names a failure at the coarsest level that is wrong.
func mistakes(outcome *eval.Outcome) (found []mistake) {
	item, result := outcome.Item, outcome.Result
	switch {
	case item.Reject:
		return []mistake{{"false accept", "", string(result.Text)}}
	case result.Status != decoder.Accepted:
		return []mistake{{"status", decoder.Accepted.String(), result.Status.String()}}
	case item.Intent == "":
		for _, edit := range eval.WordEdits(eval.Words(item.Text), eval.Words(string(result.Text))) {
			found = append(found, mistake{"word", edit.Said, edit.Heard})
		}
	case item.Intent != result.Intent:
		return []mistake{{"intent", item.Intent, result.Intent}}
	default:
		eachSlot(outcome, func(name string, said, heard eval.Values) {
			if !said.Equal(heard) {
				found = append(found, mistake{"slot " + name, strings.Join(said, ", "), strings.Join(heard, ", ")})
			}
		})
	}
	return found
}

type calibrationRow struct {
	From, To, Mean float64
	Right          eval.Ratio
}

func calibrationRows(outcomes []eval.Outcome) (rows []calibrationRow) {
	bands := eval.Summarise(outcomes).Calibration
	width := 1 / float64(len(bands))
	for i, band := range bands {
		if band.Right.Of > 0 {
			rows = append(rows, calibrationRow{float64(i) * width, float64(i+1) * width, band.ConfidenceSum / float64(band.Right.Of), band.Right})
		}
	}
	return rows
}
