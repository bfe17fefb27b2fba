package decoder

import (
	"fmt"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/meaning"
)

// Interpret gives the text, intent, slots and groups of a path through a valid grammar, as a decoder
// that heard it would: for tools that work on typed text. The tokens are those of the path's
// states in order, then its final token. It allocates, and gives no times or confidences.
func Interpret(g *bundle.Grammar, tokens []int32) (Sentence, error) {
	for _, token := range tokens {
		if token < 0 || int(token) >= len(g.Tokens) {
			return Sentence{}, fmt.Errorf("grammar %q has no token %d", g.Name, token)
		}
	}
	const mostRoom = 1 << 16
	for room := len(tokens) + 1; ; room *= 4 {
		m := alloc.Build(func(arena *alloc.Arena) *meaning.Interpreter { return meaning.New(arena, room) }).Run(g, tokens)
		if !m.Overflowed {
			sentence := Sentence{Text: m.Text, Intent: m.Intent}
			for _, slot := range m.Slots {
				sentence.Slots = append(sentence.Slots, Slot{Name: slot.Name, Value: slot.Value, Holds: int(slot.Holds)})
			}
			return sentence, nil
		}
		if room > mostRoom {
			return Sentence{}, fmt.Errorf("grammar %q: the sentence's text and slots are too long", g.Name)
		}
	}
}
