package searches

import (
	"slices"
	"time"

	"github.com/harken-speech/harken/decoder"
)

// timings is how often the rows of the summary are run again for their CPU time; the others are, once.
const timings = 2

// A row is one line of a table. Its trial is nil if no setting was as accurate as Viterbi.
type row struct {
	name string
	*trial
}

// A curve is one search at more and more work.
type curve struct {
	name   string
	trials []*trial
}

// A study is all that is measured on one task.
type study struct {
	tuner
	rows   []row
	curves []curve
	// The trials that the summary compares.
	aStar, plainBeam, bestBeam, plainStack, bestStack *trial
	// These two are as users run them: at their defaults, with the lattice that confidences need.
	usualAStar, usualBeam *trial
	// overhead is the CPU time of everything but the search.
	overhead time.Duration
}

func beams(values ...float32) axis {
	return vary(func(o *options) *float32 { return &o.Pruning.Beam }, values...)
}

func nodes(values ...int) axis {
	return vary(func(o *options) *int { return &o.Pruning.Nodes }, values...)
}

func targets(values ...int) axis {
	return vary(func(o *options) *int { return &o.Pruning.Target }, values...)
}

func margins(values ...float32) axis {
	return vary(func(o *options) *float32 { return &o.Margin }, values...)
}

// Each tuned row is the best of a grid made from these.
var (
	sizes          = []int{2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256}
	everySize      = nodes(sizes...)
	everyBeam      = beams(2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 24)
	someBeams      = beams(4, 6, 8, 10, 12, 14, 16, 20)
	everyWordBeam  = vary(func(o *options) *float32 { return &o.Pruning.WordBeam }, 3, 7, 12)
	everyShrink    = vary(func(o *options) *float32 { return &o.Pruning.Shrink }, 0.9, 0.95, 0.97, 0.99)
	everyShare     = vary(func(o *options) *float32 { return &o.Pruning.BoundaryShare }, 0.75, 0.5, 0.25)
	everyLambda    = vary(func(o *options) *float32 { return &o.Lambda }, 4, 3, 2, 1.5, 1, 0.6, 0.3)
	everyWidth     = vary(func(o *options) *int { return &o.Width }, 0, 128)
	everyBudget    = vary(func(o *options) *int { return &o.Budget }, 8, 48)
	everyAggregate = vary(func(o *options) *string { return &o.Pruning.Aggregation }, "squares", "roots")
)

// unpruned has every refinement off, and a budget that is never in the way.
func unpruned(search string) options {
	o := options{Search: search, Budget: 1024, Width: 2048}
	o.Pruning = decoder.Pruning{Beam: -1, WordBeam: -1, Nodes: -1, Shrink: -1, BoundaryShare: -1}
	return o
}

func newStudy(t *task) *study {
	s := &study{tuner: tuner{bench: newBench(t), missed: make([]int, len(t.recordings))}}
	s.exact = s.add("Viterbi", s.try(options{Search: "viterbi"}))
	s.studyAStar()
	s.studyBeams()
	s.studyStacks()
	s.time()
	return s
}

func (s *study) add(name string, t *trial) *trial {
	s.rows = append(s.rows, row{name, t})
	return t
}

func (s *study) addDefaults(name, search string) {
	s.add(name+", defaults", s.try(options{Search: search}))
}

func (s *study) addLattice(search string) *trial {
	return s.add("+ lattice", s.try(options{Search: search, Graph: decoder.GraphOptions{Method: "pairs"}}))
}

func (s *study) addTuned(name string, base options, axes ...axis) *trial {
	return s.add(name, s.tune(base, axes...))
}

func (s *study) addCurve(name string, base options, along axis) {
	c := curve{name: name}
	for _, o := range along(base) {
		c.trials = append(c.trials, s.try(o))
	}
	s.curves = append(s.curves, c)
}

// cheaper returns the trial with less work; either may be nil.
func cheaper(a, b *trial) *trial {
	if a == nil || b != nil && b.work < a.work {
		return b
	}
	return a
}

func (s *study) studyAStar() {
	s.addDefaults("A*", "astar")
	s.usualAStar = s.addLattice("astar")
	paper := s.addTuned("A* as in the paper, tuned", options{Search: "astar", Margin: -1}, everyWidth, beams(10, 16), everyBudget, everyLambda)
	s.aStar = cheaper(paper, s.addTuned("A* with a margin, tuned", options{Search: "astar"}, everyWidth, beams(10, 16), margins(2, 4, 6), everyBudget, everyLambda))
	s.addCurve("A*, by lambda", options{Search: "astar"}, everyLambda)
}

func (s *study) studyBeams() {
	base := unpruned("beam")
	s.addDefaults("Beam", "beam")
	s.usualBeam = s.addLattice("beam")
	s.plainBeam = s.addTuned("Beam, threshold, tuned", base, everyBeam)
	s.bestBeam = cheaper(s.plainBeam, s.addTuned("+ histogram", base, everyBeam, everySize))
	s.bestBeam = cheaper(s.bestBeam, s.addTuned("+ language-model pruning", base, everyWordBeam, someBeams, everySize))
	s.bestBeam = cheaper(s.bestBeam, s.addTuned("Adaptive beam, tuned", base, someBeams, targets(sizes...)))
	s.addCurve("beam, by threshold", base, beams(2, 4, 6, 8, 10, 12, 14, 16))
	s.addCurve("adaptive, by target", options{Search: "beam"}, targets(2, 4, 8, 16, 32, 64))
}

// studyStacks adds each refinement to the best that came before it, in the paper's order, and tunes the size again.
func (s *study) studyStacks() {
	base := unpruned("stack")
	s.addDefaults("Stack", "stack")
	s.plainStack = s.addTuned("Stack, plain, tuned", base, everySize)
	s.bestStack = s.plainStack
	refine := func(name string, axes ...axis) {
		if s.bestStack = cheaper(s.bestStack, s.addTuned(name, base, axes...)); s.bestStack != nil {
			base = s.bestStack.options
		}
	}
	refine("+ beam", someBeams, everySize)
	refine("+ size by boundary", everyShare, everySize)
	refine("+ shrinking", everyShrink, everySize)
	single := base
	for _, passes := range []struct {
		name              string
		count             int
		distance, linkage string
	}{
		{"+ coarse pass, d¹ min", 1, "d1", "min"}, {"or d¹ max", 1, "d1", "max"},
		{"or d² min", 1, "d2", "min"}, {"or d² max", 1, "d2", "max"}, {"or two passes", 2, "d1", "max"},
	} {
		base = single
		base.Pruning.Passes, base.Pruning.Distance, base.Pruning.Linkage = passes.count, passes.distance, passes.linkage
		refine(passes.name, everySize)
	}
	for _, o := range everyAggregate(options{Search: "stack"}) {
		s.add("Stack, "+o.Pruning.Aggregation, s.try(o))
	}
	s.addCurve("plain stack, by size", unpruned("stack"), nodes(2, 4, 8, 16, 32, 64))
	s.addCurve("refined stack, by size", options{Search: "stack"}, nodes(2, 4, 8, 16, 32, 64))
}

// time takes the rows in turn, so that a busy spell on the machine falls on all of them.
// Viterbi is too slow to run again, and too slow for it to matter.
func (s *study) time() {
	oneWord, idle := s.idleBundle(), &trial{options: options{Search: "beam", Pruning: decoder.Pruning{Beam: 0.01, WordBeam: -1}}, each: make([]outcome, len(s.recordings))}
	s.retime(oneWord, idle)
	summarised := []*trial{s.aStar, s.plainBeam, s.bestBeam, s.plainStack, s.bestStack, s.usualAStar, s.usualBeam}
	for round := range timings {
		s.retime(oneWord, idle)
		for _, r := range s.rows {
			if r.trial != nil && r.trial != s.exact && (round == 0 || slices.Contains(summarised, r.trial)) {
				s.retime(s.bundle, r.trial)
			}
		}
	}
	s.overhead = idle.cpu()
}

// searchCPU is in microseconds for each second of audio.
func (s *study) searchCPU(t *trial) float64 {
	return float64(max(t.cpu()-s.overhead, 0).Microseconds()) / s.seconds()
}
