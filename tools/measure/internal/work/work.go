// Package work measures how much of its limit a frame uses.
package work

import (
	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/measure/internal/cases"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
	"github.com/harken-speech/harken/tools/measure/internal/page"
)

// Suite has the table of docs/bound.md.
func Suite() lab.Suite {
	return lab.Suite{Name: "work", Short: "A frame's work against its limit", Figures: []lab.Figure{{Name: "work", Page: "docs/bound.md", Measure: table}}}
}

func table(l *lab.Lab) (page.Table, error) {
	bench, table := &cases.Bench{Lab: l}, page.Table{{"In a frame of an utterance", "Expansions, mean", "Work, mean", "Work, most", "Limit"}}
	for _, row := range []struct {
		name  string
		sound cases.Sound
		nBest int
	}{
		{"Orders", cases.Orders, 0},
		{"Six talkers, 6 dB", cases.Orders.In(lab.Babble, 6), 0},
		{"Orders, `--nbest 5`", cases.Orders, 5},
	} {
		var limit int64
		listener := cases.Listener{Options: l.Options(), Prepare: func(d *decoder.Decoder) func() any {
			limit = d.WorkLimit()
			return func() any { return nil }
		}}
		listener.Options.NBest = row.nBest
		hearings, err := bench.Hear(cases.Case{Sound: row.sound.Stream(), Grammars: cases.Coffee}, cases.HeldOut, listener)
		if err != nil {
			return nil, err
		}
		var frames, expansions, work, most int64
		for _, hearing := range hearings {
			for _, result := range hearing.Results {
				s := result.Stats
				frames, expansions, work, most = frames+s.Frames, expansions+s.Expansions, work+s.Work, max(most, s.MaxFrameWork)
			}
		}
		frames = max(frames, 1)
		table.Addf("%s\t%.1f\t%s\t%s\t%s", row.name, float64(expansions)/float64(frames), page.Grouped(int(work/frames)), page.Grouped(int(most)), page.Grouped(int(limit)))
	}
	return table, nil
}
