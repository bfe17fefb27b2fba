package result

import (
	"slices"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/confidence"
	"github.com/harken-speech/harken/decoder/internal/meaning"
)

// A sheet is the room for one sentence.
type sheet struct {
	text  []byte // the sentence's, and then its slots' values
	words []Word
	slots []Slot
}

func newSheet(arena *alloc.Arena, words int) sheet {
	return sheet{text: alloc.Make[byte](arena, meaning.MostBytes(words+1)), words: alloc.Make[Word](arena, words), slots: alloc.Make[Slot](arena, words)}
}

// write copies a reading, which must fit.
func (s *sheet) write(reading *confidence.Reading, clock Clock, withMeaning bool) Sentence {
	s.text = s.text[:0]
	sentence := Sentence{Grammar: reading.Path.Grammar.Name, Text: s.keep(reading.Meaning.Text), Words: clock.words(reading.Path, s.words), Confidence: reading.Confidence}
	for i, sure := range reading.Words {
		sentence.Words[i].Confidence = sure
	}
	if !withMeaning {
		return sentence
	}
	sentence.Intent, sentence.Slots = reading.Meaning.Intent, s.slots[:0]
	for i := range reading.Meaning.Slots {
		sentence.Slots = append(sentence.Slots, s.slot(reading, i))
	}
	return sentence
}

func (s *sheet) slot(reading *confidence.Reading, i int) Slot {
	slot := slotOf(reading.Meaning.Slots[i], len(reading.Words))
	slot.Value, slot.Confidence, slot.Doubtful = s.keep(slot.Value), reading.Slots[i], reading.Slots[i] < confidence.DoubtfulBelow
	return slot
}

// slotOf shares the value. A sentence's final token is not one of its words.
func slotOf(slot meaning.Slot, words int) Slot {
	return Slot{Name: slot.Name, Value: slot.Value, FirstWord: slot.First, Words: max(0, min(slot.Last+1, words)-slot.First), Holds: int(slot.Holds)}
}

func (s *sheet) keep(text []byte) []byte {
	start := len(s.text)
	s.text = append(s.text, text...)
	return slices.Clip(s.text[start:])
}

// understood follows a write without the meaning. It keeps the slots that were heard well. unknown and grouped are room.
func (s *sheet) understood(reading *confidence.Reading, unknown []string, grouped []Slot) Understood {
	u := Understood{Intent: reading.Meaning.Intent, Slots: s.slots[:0], Unknown: append(unknown[:0], reading.Unknown...)}
	grouped = grouped[:0]
	for i := range reading.Slots {
		slot := s.slot(reading, i)
		if grouped = append(grouped, slot); !slot.Doubtful {
			slot.Holds = 0
			u.Slots = append(u.Slots, slot)
		}
	}
	if open := reading.Meaning.Open; open > 0 {
		grouped = append(grouped, Slot{Doubtful: true, Holds: open})
	}
	if slices.ContainsFunc(grouped, func(slot Slot) bool { return slot.Holds > 0 }) {
		u.Grouped = grouped
	}
	return u
}
