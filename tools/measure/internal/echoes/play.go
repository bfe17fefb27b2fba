package echoes

import (
	"time"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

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
	bundle *bundle.Bundle
}

func newPlayer(l *lab.Lab, grammar lab.Grammar) (player, error) {
	setup, err := l.Setup(grammar)
	return player{l, setup.Bundle}, err
}

// play adds a visit to a tally.
func (p player) play(v *visit, cancelling bool, t *tally) error {
	flags := []string{"--partials=false"}
	if cancelling {
		reference, err := p.WriteWAV("reference", v.reference)
		if err != nil {
			return err
		}
		flags = append(flags, "--reference=file:"+reference)
	}
	messages, cpu, err := p.Harkend(p.bundle, v.Samples, flags...)
	t.cpu += cpu
	t.add(v, messages)
	return err
}

func (t *tally) add(v *visit, messages []*lab.Message) {
	var results []*decoder.Result
	commands := make([]int, len(v.Items))
	for _, m := range messages {
		if m.Type == "health" {
			t.reductionDB = m.Echo.ReductionDB
		}
		result := m.Result()
		if result.Status != decoder.Accepted {
			continue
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
}
