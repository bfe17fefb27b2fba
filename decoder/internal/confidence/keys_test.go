package confidence

import (
	"strings"
	"testing"

	"github.com/harken-speech/harken/decoder/internal/meaning"
)

func TestAMeaningIsItsSlotsInAnyOrder(t *testing.T) {
	key := func(text string) uint64 {
		said := meaning.Meaning{Intent: "order"}
		for slot := range strings.FieldsSeq(text) {
			said.Slots = append(said.Slots, meaning.Slot{Name: slot[:1], Value: []byte(slot[1:])})
		}
		return meaningKey(&said)
	}
	for other, same := range map[string]bool{"b3 a1 a2": true, "a1 b3 a2": true, "a2 a1 b3": false, "a1 a2": false, "a1 a2 b3 b3": false, "a1 a3 b2": false} {
		if (key(other) == key("a1 a2 b3")) != same {
			t.Errorf("%q: want the same meaning to be %v", other, same)
		}
	}
}

func meaningKey(said *meaning.Meaning) uint64 {
	key := intentKey(said)
	for i := range said.Slots {
		key += placeKey(said.Slots, i, fillingKey(said.Slots, i))
	}
	return key
}
