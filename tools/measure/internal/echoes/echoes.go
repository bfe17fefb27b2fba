// Package echoes measures how harkend hears a customer over the kiosk's own voice.
package echoes

import (
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/harken-speech/harken/tools/measure/internal/cases"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
	"github.com/harken-speech/harken/tools/measure/internal/page"
)

const manualPage = "docs/echo.md"

// Suite has the tables of docs/echo.md.
func Suite() lab.Suite {
	var rooms []string
	var pairs string
	return lab.Suite{Name: "echo", Short: "Orders that interrupt a prompt, and prompts that must not order, through the real harkend",
		Figures: []lab.Figure{
			{Name: "echo", Page: manualPage, Measure: func(l *lab.Lab) (page.Table, error) { return inRooms(l, rooms) }},
			{Name: "echo-recorded", Page: manualPage, Measure: func(l *lab.Lab) (page.Table, error) { return recorded(l, pairs) }},
		},
		AddFlags: func(flags *pflag.FlagSet) {
			flags.StringSliceVar(&rooms, "rooms", nil, "`FOLDERS` of rooms' impulse responses")
			flags.StringVar(&pairs, "echo-pairs", "", "`FOLDER` of recorded echoes, each NAME_mic.wav beside its reference NAME_lpb.wav")
		}}
}

func synthetic(m *material) [][]int16 { return m.synthetic }
func human(m *material) [][]int16     { return slices.Concat(m.read, soundsOf(m.orders)) }
func either(m *material) [][]int16    { return m.commands[lab.CoffeeGrammar] }

var conditions = []condition{
	{name: "None", main: true},
	{name: "Synthetic", speeches: synthetic, main: true},
	{name: "Human", speeches: human, main: true},
	{name: "Clocks 100 ppm apart", speeches: either, driftPPM: 100},
	{name: "Someone moves", speeches: either, change: someoneMoves},
	{name: "In halls", speeches: either, inHalls: true},
	{name: "10 dB louder", speeches: either, echoDB: 10},
	{name: "First after start-up", speeches: either, cold: true},
	{name: "Room, volume or delay jumps", speeches: either, change: upheaval},
}

// A trial is the same visits with cancellation and, if wanted, without.
type trial struct {
	with, without tally
	compares      bool
}

func (t *trial) play(p player, v *visit) error {
	if err := p.play(v, true, &t.with); err != nil || !t.compares {
		return err
	}
	return p.play(v, false, &t.without)
}

func (t *trial) stage(l *lab.Lab, grammar lab.Grammar, s *stage, turns []turn) error {
	p, err := newPlayer(l, grammar)
	for _, group := range s.group(turns) {
		if err == nil {
			err = t.play(p, s.visit(group))
		}
	}
	return err
}

// interrupt has one order in every so many spoken over a prompt.
func (t *trial) interrupt(l *lab.Lab, m *material, c condition, every int) error {
	s := newStage(m, c)
	return t.stage(l, lab.CoffeeGrammar, s, s.interruptions(every))
}

// tempt has the kiosk say up to so many commands of each grammar, with nobody there.
// A silent kiosk shows what the kitchen orders by itself.
func (t *trial) tempt(l *lab.Lab, m *material, c condition, each int) error {
	s := newStage(m, c)
	for _, temptation := range temptations {
		var turns []turn
		commands := m.commands[temptation.grammar]
		for _, i := range s.random.Perm(len(commands))[:min(each, len(commands))] {
			prompt := commands[i]
			if c.speeches == nil {
				prompt = make([]int16, len(prompt))
			}
			turns = append(turns, turn{prompt: prompt})
		}
		if err := t.stage(l, temptation.grammar, s, turns); err != nil {
			return err
		}
	}
	return nil
}

func inRooms(l *lab.Lab, rooms []string) (page.Table, error) {
	const commandsEach, tunedEvery = 36, 3
	var halves [2]*material
	for _, half := range []cases.Half{cases.Fitted, cases.HeldOut} {
		m := new(material)
		if err := m.loadRooms(rooms, half); err != nil {
			return nil, err
		}
		if err := m.loadSpeech(l, half); err != nil {
			return nil, err
		}
		halves[half] = m
	}
	table := page.Table{{"Prompt", "Exact, tuned", "Exact", "Wrong", "Commands with nobody there", "CPU"}}
	for _, c := range conditions {
		tuned, orders, alone := trial{}, trial{compares: true}, trial{compares: true}
		err := tuned.interrupt(l, halves[cases.Fitted], c, tunedEvery)
		every := 2
		if c.main {
			every = 1
		}
		if err == nil {
			err = orders.interrupt(l, halves[cases.HeldOut], c, every)
		}
		if err == nil {
			err = alone.tempt(l, halves[cases.HeldOut], c, commandsEach)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		obeyed := fmt.Sprintf("%d/%d (%d)", alone.with.tempted.Count, alone.with.tempted.Of, alone.without.tempted.Count)
		table.Add(c.name, fmt.Sprintf("%.0f%%", tuned.with.exact.Percent()), orders.exact(), orders.wrong(), obeyed,
			fmt.Sprintf("%.2f×", float64(orders.with.cpu)/float64(orders.without.cpu)))
	}
	return table, nil
}

func (t *trial) exact() string {
	return fmt.Sprintf("%.0f%% of %d (%.0f%%)", t.with.exact.Percent(), t.with.exact.Of, t.without.exact.Percent())
}

func (t *trial) wrong() string { return fmt.Sprintf("%d (%d)", t.with.wrong, t.without.wrong) }
