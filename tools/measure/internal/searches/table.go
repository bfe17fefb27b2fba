package searches

import (
	"fmt"
	"strings"

	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/measure/internal/page"
)

// across makes a table with a column for each task.
type across struct {
	page.Table
	studies []*study
}

func (a *across) add(name string, cell func(*study) string) {
	line := []string{name}
	for _, s := range a.studies {
		line = append(line, cell(s))
	}
	a.Table = append(a.Table, line)
}

func summary(studies []*study) page.Table {
	a := across{studies: studies}
	a.add("Expansions, work, CPU", func(s *study) string { return s.name })
	a.add("A* ÷ beam, at their defaults with the lattice", func(s *study) string { return s.ratios(s.usualAStar, s.usualBeam) })
	a.add("Tuned A* ÷ best-tuned beam", func(s *study) string { return s.ratios(s.aStar, s.bestBeam) })
	a.add("Tuned A* ÷ tuned threshold beam", func(s *study) string { return s.ratios(s.aStar, s.plainBeam) })
	a.add("Refined ÷ plain stack, both tuned", func(s *study) string { return s.ratios(s.bestStack, s.plainStack) })
	return a.Table
}

// overview has every row of every study, which all have the same rows.
func overview(studies []*study) page.Table {
	a := across{studies: studies}
	a.add("Search", func(s *study) string { return s.name })
	for i, r := range studies[0].rows {
		a.add(r.name, func(s *study) string {
			t := s.rows[i].trial
			if t == nil {
				return "not reached"
			}
			return fmt.Sprintf("%.1f%%, %.0f/%d, %.0f", t.errors.Percent(), t.perFrame(), t.worstFrame, s.searchCPU(t))
		})
	}
	return a.Table
}

func details(studies []*study) page.Table {
	table := page.Table{{"Task", "Search", "Settings", "Share of Viterbi's expansions", "Same words as Viterbi"}}
	for _, s := range studies {
		for _, r := range s.rows {
			if r.trial == nil {
				continue
			}
			var same eval.Ratio
			for i, o := range r.each {
				same.Add(o.text == s.exact.each[i].text)
			}
			table.Addf("%s\t%s\t%s\t%.3g%%\t%v", s.name, r.name, describe(r.options), 100*float64(r.expansions)/float64(max(s.exact.expansions, 1)), same)
		}
	}
	return table
}

func (s *study) ratios(a, b *trial) string {
	if a == nil || b == nil {
		return "not reached"
	}
	return fmt.Sprintf("%.2f, %.2f, %.2f", float64(a.expansions)/float64(b.expansions), float64(a.work)/float64(b.work), s.searchCPU(a)/s.searchCPU(b))
}

func (s *study) unit() string {
	if s.inWords() {
		return "words"
	}
	return "orders"
}

// describe names the settings that are on, as their flags do.
func describe(o options) string {
	if o.Search != "astar" {
		o.Budget, o.Width = 0, 0
	}
	var parts []string
	p := o.Pruning
	for _, setting := range []struct {
		name  string
		value float32
	}{
		{"lambda", o.Lambda}, {"margin", o.Margin}, {"budget", float32(o.Budget)}, {"width", float32(o.Width)},
		{"beam", p.Beam}, {"word-beam", p.WordBeam}, {"nodes", float32(p.Nodes)}, {"target", float32(p.Target)},
		{"boundary-share", p.BoundaryShare}, {"shrink", p.Shrink},
	} {
		if setting.value > 0 {
			parts = append(parts, fmt.Sprint(setting.name, " ", setting.value))
		}
	}
	return strings.Join(parts, ", ")
}
