package result

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
)

// The network marks a phone with one step near its start; these widen a word to its sound.
const wordLeadMs, wordTrailMs = 30, 90

// A Clock turns steps of the stream into times. LagMs is the model's.
type Clock struct{ StepMs, LagMs int64 }

// StartMs is when a word begins whose first phone is at a step.
func (c Clock) StartMs(step int64) int64 { return max(0, step*c.StepMs-c.LagMs-wordLeadMs) }

// endMs is when a word ends whose last phone is at a step.
func (c Clock) endMs(step int64) int64 { return max(0, step*c.StepMs-c.LagMs) + wordTrailMs }

// words writes those of a path, without its fillers, into the room that words has. They do not overlap.
func (c Clock) words(path *hypothesis.Path, words []Word) []Word {
	words = words[:0]
	for _, word := range path.Words {
		if word.Token == bundle.None {
			continue
		}
		next := Word{StartMs: c.StartMs(path.Origin + int64(word.First)), EndMs: c.endMs(path.Origin + int64(word.Last))}
		if spelling := path.Grammar.Tokens[word.Token].Word; spelling != bundle.None {
			next.Text = path.Grammar.Words[spelling]
		}
		if last := len(words) - 1; last >= 0 {
			words[last].EndMs = min(words[last].EndMs, next.StartMs)
		}
		words = append(words, next)
	}
	return words
}
