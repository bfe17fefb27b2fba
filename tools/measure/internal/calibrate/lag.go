//go:build calibrate

package calibrate

import (
	"slices"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/scene"
	"github.com/harken-speech/harken/tools/measure/internal/cases"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

// lateness is the median time from the beginning of an order's speech to that of its first word, in milliseconds.
// The loss does not say when a phone is to be marked, so each network has its own habit.
func lateness(l *lab.Lab) (int, error) {
	b := &cases.Bench{Lab: l}
	clips, err := cases.Orders.Clips(b, cases.Fitted)
	if err != nil {
		return 0, err
	}
	hearings, err := b.Hear(cases.Case{Sound: cases.Orders, Grammars: cases.Coffee}, cases.Fitted, cases.Listener{Options: decoder.Options{Sensitivity: 1}})
	var delays []int
	for i := range hearings {
		if words := hearings[i].Decisive().Words; len(words) > 0 {
			start, _ := scene.Speech(clips[i].Samples)
			delays = append(delays, int(words[0].StartMs)-start/scene.SamplesPerMs)
		}
	}
	if err != nil || len(delays) == 0 {
		return 0, err
	}
	slices.Sort(delays)
	return delays[len(delays)/2], nil
}
