package searches

import (
	"cmp"
	"slices"

	"github.com/harken-speech/harken/decoder"
)

type options = decoder.Options

// An axis returns the options with each of the values of one setting.
type axis func(options) []options

func vary[T any](setting func(*options) *T, values ...T) axis {
	return func(o options) (varied []options) {
		for _, value := range values {
			*setting(&o) = value
			varied = append(varied, o)
		}
		return varied
	}
}

// A trial is given up when it is this far behind on the recordings so far.
const (
	hopelessOrders, hopelessWords = 4, 10
	hopelessWork                  = 1.25
	fairSample                    = 20 // recordings
)

// A tuner finds the settings with the least work that make no more errors than an exact trial.
// Every search is tuned by the same rule.
type tuner struct {
	*bench
	exact *trial
	// missed counts the trials in which each recording went worse than in the exact one.
	missed []int
}

// tune tries every combination of the axes but the last, which runs from less work to more and is
// bisected. It returns nil if no setting is accurate enough.
func (u *tuner) tune(base options, axes ...axis) (best *trial) {
	grid := []options{base}
	for _, along := range axes[:len(axes)-1] {
		var wider []options
		for _, o := range grid {
			wider = append(wider, along(o)...)
		}
		grid = wider
	}
	for _, o := range grid {
		for line := axes[len(axes)-1](o); len(line) > 0; {
			middle := len(line) / 2
			t, inaccurate, wasteful := u.judge(line[middle], best)
			if inaccurate && !wasteful {
				line = line[middle+1:]
				continue
			}
			if line = line[:middle]; !wasteful {
				best = t
			}
		}
	}
	if best != nil {
		return best
	}
	// Errors do not fall evenly with work, so bisection can miss all that are accurate enough.
	for _, o := range grid {
		for _, o := range axes[len(axes)-1](o) {
			if t, inaccurate, wasteful := u.judge(o, best); !inaccurate && !wasteful {
				best = t
			}
		}
	}
	return best
}

// judge takes the hardest recordings first, so that a hopeless trial ends early.
func (u *tuner) judge(o options, best *trial) (t *trial, inaccurate, wasteful bool) {
	slices.SortStableFunc(u.order, func(i, j int) int { return cmp.Compare(u.missed[j], u.missed[i]) })
	slack := hopelessOrders
	if u.inWords() {
		slack = hopelessWords
	}
	var tried, exactErrors int
	var bestWork int64
	t = u.tryWhile(o, func(t *trial, i int) bool {
		if tried++; t.each[i].errors > u.exact.each[i].errors {
			u.missed[i]++
		}
		exactErrors += u.exact.each[i].errors
		inaccurate = t.errors.Count > min(exactErrors+slack, u.exact.errors.Count)
		if best != nil {
			bestWork += best.each[i].work
			wasteful = t.work >= best.work || tried >= fairSample && float64(t.work) > hopelessWork*float64(bestWork)
		}
		return !inaccurate && !wasteful
	})
	return t, inaccurate, wasteful
}
