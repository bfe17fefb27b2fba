package searches

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"math"
)

//go:embed plot.svg.tmpl
var plotTemplate string

// A panel's plotting area, and the room that each takes, in the units of the template.
const (
	panelWidth, panelHeight = 380, 220
	panelAcross, panelDown  = 450, 300
	// Work runs over these powers of ten.
	leastDecade, decades = 1, 3
)

// The colours can be told apart with any colour vision.
var colours = []string{"#d55e00", "#0072b2", "#56b4e9", "#cc79a7", "#009e73"}

type point struct {
	X, Y  float64
	Label string
}

type series struct {
	Name, Colour string
	Points       []point
	// LegendX is where its name stands above the panels.
	LegendX int
}

type panel struct {
	Title, YLabel  string
	Left, Top      int
	XTicks, YTicks []point
	Viterbi        point
	Series         []series
}

func plot(studies []*study) ([]byte, error) {
	var panels []panel
	for i, s := range studies {
		p := s.panel()
		p.Left, p.Top = i%2*panelAcross, i/2*panelDown
		panels = append(panels, p)
	}
	var svg bytes.Buffer
	err := template.Must(template.New("plot").Parse(plotTemplate)).Execute(&svg, panels)
	return svg.Bytes(), err
}

// panel shows the 20 points of error from just under Viterbi's; worse trials run off the top.
func (s *study) panel() panel {
	const span, step = 20, 4
	exact := s.exact.errors.Percent()
	bottom := max(0, step*math.Floor((exact-1)/step))
	x := func(perFrame float64) float64 {
		return math.Round(panelWidth * (math.Log10(max(perFrame, 1e-3)) - leastDecade) / decades)
	}
	y := func(percent float64) float64 { return math.Round(10*panelHeight*(1-(percent-bottom)/span)) / 10 }

	p := panel{Title: s.name, YLabel: s.unit() + " wrong, %",
		Viterbi: point{Y: y(exact), Label: fmt.Sprintf("Viterbi: %.0f a frame", s.exact.perFrame())}}
	for _, work := range []float64{10, 30, 100, 300, 1000, 3000, 10000} {
		p.XTicks = append(p.XTicks, point{X: x(work), Label: fmt.Sprint(work)})
	}
	for percent := bottom; percent <= bottom+span; percent += step {
		p.YTicks = append(p.YTicks, point{Y: y(percent), Label: fmt.Sprint(percent)})
	}
	for i, c := range s.curves {
		line := series{Name: c.name, Colour: colours[i%len(colours)], LegendX: i * 2 * panelAcross / len(s.curves)}
		for _, t := range c.trials {
			line.Points = append(line.Points, point{x(t.perFrame()), y(t.errors.Percent()), describe(t.options)})
		}
		p.Series = append(p.Series, line)
	}
	return p
}
