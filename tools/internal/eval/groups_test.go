package eval

import (
	"strings"
	"testing"

	"github.com/harken-speech/harken/decoder"
)

func TestASizeOnTheWrongItemIsWrong(t *testing.T) {
	slot := func(name, value string, holds int) decoder.Slot {
		return decoder.Slot{Name: name, Value: []byte(value), Holds: holds}
	}
	heard := &decoder.Sentence{Intent: "order", Slots: []decoder.Slot{slot("size", "large", 0), slot("item", "latte", 0), slot("line", "large latte", 2),
		slot("item", "tea", 0), slot("line", "tea", 1), slot("where", "here", 0)}}
	const right = `"groups": [{"size": "Large", "item": "latte"}, {"item": "tea", "size": null}]`
	exact, forgiven := Verdict{Exact: true, Acceptable: true}, Verdict{Acceptable: true}
	for label, want := range map[string]Verdict{
		right + `, "slots": {"where": "here"}`:                           exact,
		right + `, "slots": {"where": "here", "item": ["latte", "tea"]}`: exact,
		right: forgiven,
		right + `, "slots": {"where": "here", "size": "small"}`:                                                 {},
		`"groups": [{"item": "latte"}, {"item": "tea"}], "slots": {"where": "here"}`:                            forgiven,
		`"groups": [{"item": "latte"}, {"item": "tea", "size": "large"}], "slots": {"where": "here"}`:           {},
		`"groups": [{"size": "large", "item": "latte"}], "slots": {"where": "here"}`:                            {},
		`"slots": {"size": "large", "item": ["latte", "tea"], "line": ["large latte", "tea"], "where": "here"}`: exact,
	} {
		item, err := parseItem(`{"audio": "a", "intent": "order", ` + label + "}")
		if got := JudgeSentence(&item, heard); err != nil || got != want {
			t.Errorf("%s: %+v, %v", label, got, err)
		}
	}
}

func TestFaultyGroupsAreNamed(t *testing.T) {
	for label, want := range map[string]string{`"groups": [{"a": 1}]`: `need an "intent"`, `"intent": "a", "groups": [{}]`: "has no slot",
		`"intent": "a", "groups": [null]`: "has no slot", `"intent": "a", "groups": ["tea"]`: `"groups" a list`, `"intent": "a", "groups": {"a": 1}`: `"groups" cannot be`} {
		if _, err := parseItem(`{"audio": "a", ` + label + "}"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", label, err)
		}
	}
}
