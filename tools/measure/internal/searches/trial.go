package searches

import (
	"cmp"
	"time"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/cputime"
	"github.com/harken-speech/harken/tools/internal/eval"
)

// A trial is how one set of options did on a task.
type trial struct {
	options                              decoder.Options
	errors                               eval.Ratio
	expansions, work, worstFrame, frames int64
	each                                 []outcome // for each recording
}

type outcome struct {
	errors int
	work   int64
	text   string
	// time is the least CPU time yet seen.
	time time.Duration
}

func (t *trial) perFrame() float64 { return float64(t.work) / float64(max(t.frames, 1)) }

func (t *trial) cpu() (total time.Duration) {
	for _, o := range t.each {
		total += o.time
	}
	return total
}

// A bench tries options on one task. After an error it does nothing.
type bench struct {
	*task
	err error
	// order is that in which the recordings are tried.
	order []int
}

func newBench(t *task) *bench {
	b := &bench{task: t}
	for i := range t.recordings {
		b.order = append(b.order, i)
	}
	return b
}

// newDecoder has no rejection and, unless the options name a method, no lattice. That leaves the search alone to be judged.
func (b *bench) newDecoder(grammars *bundle.Bundle, options decoder.Options) (d *decoder.Decoder) {
	if b.err == nil {
		options.Sensitivity, options.Graph.Method = 1, cmp.Or(options.Graph.Method, "none")
		d, b.err = decoder.New(grammars, options)
	}
	return d
}

func (b *bench) decode(d *decoder.Decoder, r *eval.Recording) (result *decoder.Result, spent time.Duration) {
	result = new(decoder.Result)
	spent = cputime.Thread(func() {
		b.err = eval.EachResult(d, r.Heard, func(only *decoder.Result) { result = eval.Keep(only) })
	})
	return result, spent
}

func (b *bench) try(options decoder.Options) *trial {
	return b.tryWhile(options, func(*trial, int) bool { return true })
}

// tryWhile asks after each recording whether to go on.
func (b *bench) tryWhile(options decoder.Options, goOn func(t *trial, recording int) bool) *trial {
	t := &trial{options: options, each: make([]outcome, len(b.recordings))}
	d := b.newDecoder(b.bundle, options)
	for _, i := range b.order {
		if b.err != nil {
			break
		}
		result, spent := b.decode(d, &b.recordings[i])
		before := t.errors.Count
		if verdict := eval.Judge(b.recordings[i].Item, result); b.inWords() {
			t.errors.Count, t.errors.Of = before+verdict.WordErrors, t.errors.Of+verdict.Words
		} else {
			t.errors.Add(!verdict.Exact)
		}
		t.each[i] = outcome{t.errors.Count - before, result.Stats.Work, string(result.Text), spent}
		t.expansions, t.frames = t.expansions+result.Stats.Expansions, t.frames+result.Stats.Frames
		t.work, t.worstFrame = t.work+result.Stats.Work, max(t.worstFrame, result.Stats.MaxFrameWork)
		if !goOn(t, i) {
			break
		}
	}
	return t
}

// retime runs a trial again, and keeps the shorter time of each recording.
func (b *bench) retime(grammars *bundle.Bundle, t *trial) {
	d := b.newDecoder(grammars, t.options)
	for i := 0; i < len(b.recordings) && b.err == nil; i++ {
		if _, spent := b.decode(d, &b.recordings[i]); spent < t.each[i].time || t.each[i].time == 0 {
			t.each[i].time = spent
		}
	}
}

// idleBundle has one word of one phone. Decoding it with the narrowest beam costs next to nothing but what every search shares.
func (b *bench) idleBundle() *bundle.Bundle {
	graph := bundle.Graph{Arcs: []bundle.Arc{{To: 1}},
		States: []bundle.State{{ArcCount: 1, Token: bundle.None, FinalToken: bundle.None}, {Phone: 1, FinalToken: 1}}}
	return &bundle.Bundle{Phones: b.bundle.Phones, Model: b.bundle.Model, Grammars: []bundle.Grammar{
		{Name: "idle", Intent: "idle", Words: []string{"ah"}, Tokens: []bundle.Token{{Word: 0}, {Word: bundle.None}}, Graph: graph}}}
}
