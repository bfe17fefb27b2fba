package soak

import (
	"path/filepath"

	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
	"github.com/harken-speech/harken/tools/measure/internal/page"
)

// A hearing is what the coffee orders came to with some grammars in use.
type hearing struct {
	exact eval.Ratio
	// strays counts the commands of another grammar than the orders'.
	strays                        int
	expansions, frames, mostFrame int64
}

func (h *hearing) perFrame() float64 { return float64(h.expansions) / float64(h.frames) }

// hearWith plays the orders to a bundle that also has the café screen's cancel and help, and the digits.
func (s *soak) hearWith(use string) (h hearing, _ error) {
	grammar := lab.CoffeeGrammar
	grammar.Beside = [...]string{lab.Given(filepath.Join(s.Root, "tools/examples/screen/aside.gram")), lab.DigitGrammar.File}
	played, err := play(s.Lab, byFile, grammar, s.stream, 1, "--use="+use)
	if err != nil {
		return h, err
	}
	h.exact = played.exact(s.stream, 0)
	for _, m := range played.results {
		if m.Status == "accepted" && m.Grammar != "coffee" {
			h.strays++
		}
		h.expansions, h.frames, h.mostFrame = h.expansions+m.Stats.Expansions, h.frames+m.Stats.Frames, max(h.mostFrame, m.Stats.MostFrame)
	}
	return h, nil
}

func several(l *lab.Lab) (page.Table, error) {
	s, err := newSoak(l)
	if err != nil {
		return nil, err
	}
	table := page.Table{{"Coffee orders through `harkend`", "Exact", "Other grammars' commands", "Expansions a frame", "Most"}}
	for _, row := range [][2]string{{"Alone", "coffee"}, {"With cancel and help", "coffee,aside"}, {"And single digits", "coffee,aside,digits"}} {
		h, err := s.hearWith(row[1])
		if err != nil {
			return nil, err
		}
		table.Addf("%s\t%.1f%%\t%d\t%.2f\t%d", row[0], h.exact.Percent(), h.strays, h.perFrame(), h.mostFrame)
	}
	return table, nil
}
