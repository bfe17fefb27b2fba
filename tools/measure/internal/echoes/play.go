package echoes

import (
	"bytes"
	"encoding/json"
	"fmt"
	"time"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

// A message has the keys of every kind that matter here.
type message struct {
	Type, Status, Text, Intent string
	StartMs                    int64                          `json:"start_ms"`
	EndMs                      int64                          `json:"end_ms"`
	Fillings                   []struct{ Name, Value string } `json:"slot_list"`
	Echo                       struct {
		ReductionDB float64 `json:"reduction_db"`
	}
}

// A tally adds up visits.
type tally struct {
	// exact is of the orders, and tempted of the prompts that nobody interrupted.
	exact, tempted eval.Ratio
	// wrong counts the commands that were accepted during an order, and were not it.
	wrong int
	// reductionDB is from the last health message.
	reductionDB float64
	cpu         time.Duration
}

// A player runs harkend with one grammar.
type player struct {
	*lab.Lab
	command []string
}

// newPlayer spoils any earlier one.
func newPlayer(l *lab.Lab, grammar lab.Grammar) (player, error) {
	program, err := l.Build("firmware/harkend")
	if err != nil {
		return player{}, err
	}
	bundle, err := l.WriteBundle(grammar)
	return player{l, []string{program, "--bundle", bundle, "--format=json", "--partials=false", fmt.Sprint("--sensitivity=", l.Sensitivity)}}, err
}

// play adds a visit to a tally.
func (p player) play(v *visit, cancelling bool, t *tally) error {
	microphone, err := p.WriteWAV("microphone", v.Samples)
	if err != nil {
		return err
	}
	command := append(p.command, "--input=file:"+microphone)
	if cancelling {
		reference, err := p.WriteWAV("reference", v.reference)
		if err != nil {
			return err
		}
		command = append(command, "--reference=file:"+reference)
	}
	output, cpu, err := lab.Execute(command...)
	if err != nil {
		return err
	}
	t.cpu += cpu
	return t.add(v, output)
}

func (t *tally) add(v *visit, output []byte) error {
	var results []*decoder.Result
	commands := make([]int, len(v.Items))
	for line := range bytes.Lines(output) {
		var m message
		if err := json.Unmarshal(line, &m); err != nil {
			return err
		}
		if m.Type == "health" {
			t.reductionDB = m.Echo.ReductionDB
		}
		if m.Type != "wake" && m.Status != decoder.Accepted.String() {
			continue
		}
		result := &decoder.Result{Status: decoder.Accepted, StartMs: m.StartMs, EndMs: m.EndMs}
		result.Text, result.Intent = []byte(m.Text), m.Intent
		for _, filling := range m.Fillings {
			result.Slots = append(result.Slots, decoder.Slot{Name: filling.Name, Value: []byte(filling.Value)})
		}
		at := v.ClipAt((m.StartMs + m.EndMs) / 2)
		results, commands[at] = append(results, result), commands[at]+1
		if !v.Items[at].Reject && !eval.Judge(v.Items[at], result).Exact {
			t.wrong++
		}
	}
	for i, outcome := range v.Judge(results) {
		if outcome.Item.Reject {
			t.tempted.Add(commands[i] > 0)
		} else {
			t.exact.Add(outcome.Exact)
		}
	}
	return nil
}
