package decoder

import (
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/endpoint"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/result"
	"github.com/harken-speech/harken/decoder/internal/rival"
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// segmentsPerFrame lets the search catch up on a queue: a step, which is several frames, makes at most two.
const segmentsPerFrame = 2

// A sentence that is less likely than understoodFrom still counts as stray speech before the next, even if it was accepted.
const understoodFrom = 0.2

// A phase says which stage an utterance is waiting for.
type phase uint8

const (
	searching  phase = iota // and generating the lattice beside it
	generating              // the rest of the lattice
	probing                 // the speech after the sentence
	weighing                // the best path against the N-best list
	writing                 // the result
	widening                // the rest of the listing lattice
	choosing                // the alternatives from its N-best list
	listing                 // them
)

// progress is how far the latest utterance has come through the stages.
type progress struct {
	phase phase
	// budget is that of the stages after the search. It is below 0 when the last frame overran.
	budget bound.Budget
	// listBudget is that of the listing lattice and the alternatives, which must not slow the other lattice.
	listBudget bound.Budget
	graph      *searchgraph.Graph
	// holding keeps segments from the search while the probe reads them, and those before probedTo are not held again.
	holding  bool
	probedTo int64
	// unseen is set when the search has had a segment since found was read.
	unseen bool
	// found is the search's best path, and best that or the second pass's.
	found, best *hypothesis.Path
	// spoken is the chance that best was spoken, and explained that no more was.
	spoken, explained float32
	overflowsBefore   uint64
}

// frame does one frame's work, with the scores of a step if one is done. It is the only place where the stages meet.
func (d *Decoder) frame(scores []float32) Event {
	events, priced := EventFrame, 0
	if scores != nil {
		segments := d.segmenter.Push(scores, d.level)
		priced = d.rival.Price(segments)
		d.endpointer.Push(segments, d.segmenter.Step())
	}
	if d.endpointer.Tick() {
		d.begin()
	}
	if d.endpointer.State() == endpoint.Idle {
		return events
	}

	spare := d.options.Budget
	switch {
	case d.endpointer.State() == endpoint.Open:
		events |= d.feed()
		spare -= d.search.Work(spare)
		events |= d.watch()
	case d.phase == searching:
		if spare -= d.search.Work(spare); d.search.CaughtUp() {
			d.found, d.phase = d.search.Final(&d.budget), generating
		}
	}

	d.pace.Refill(&d.budget, spare, d.phase > searching)
	if d.holding && d.endpointer.State() == endpoint.Open {
		d.sequel.Work(d.endpointer, &d.budget)
	}
	d.listPace.Refill(&d.listBudget, spare, d.phase > searching)
	d.budget -= bound.Budget(priced * rival.Work)
	listed := d.listing.Work(&d.listBudget)
	if d.lattice.Work(&d.budget) && d.phase > searching && d.judge() && d.list(listed) {
		d.conclude()
		events |= EventResult
	}
	return events
}

func (d *Decoder) begin() {
	graph, origin := d.union.Of(d.wanted), d.endpointer.Utterance().Origin
	d.progress = progress{graph: graph, unseen: true, overflowsBefore: d.overflows()}
	d.search.Reset(graph, origin, d.allowance())
	d.lattice.Reset(graph, origin)
	d.listing.Reset(graph, origin)
	d.partials.Reset()
}

// feed hands on the segments that wait.
func (d *Decoder) feed() Event {
	u := d.endpointer.Utterance()
	silent := u.Phones == 0
	for i := 0; i < min(segmentsPerFrame, d.options.Window) && d.endpointer.Waiting() > 0 && d.search.Ready() && !d.holds(); i++ {
		d.push(d.endpointer.Next())
	}
	if silent && u.Phones > 0 {
		return EventSpeech
	}
	return 0
}

// holds reports that the next segment may begin another sentence, and must wait until that is known.
func (d *Decoder) holds() bool {
	if d.endpointer.NextStep() < d.probedTo {
		return !d.search.CaughtUp() // Those that were held must not come all at once.
	}
	if !d.holding && d.found != nil && d.endpointer.MayTurn(d.found) {
		if d.holding = !d.unseen; d.holding {
			d.sequel.Begin(d.graph, d.found, d.endpointer.NextStep()-1)
		}
		return true // If the best path is not up to date, it soon will be.
	}
	return d.holding
}

// probe reports that the segments which are held begin another sentence, and lets them go if they do not.
func (d *Decoder) probe() (turned bool) {
	if !d.sequel.Idle(d.endpointer) || !d.sequel.Settled() && !d.endpointer.Paused() {
		return false
	}
	if d.sequel.Found() {
		d.endpointer.Utterance().Sequel = true
		return true
	}
	d.holding, d.probedTo = false, d.sequel.Step()+1
	return false
}

func (d *Decoder) push(s *segment.Segment) {
	d.search.Push(s)
	d.lattice.Push(s)
	d.listing.Push(s)
	d.unseen = true
}

// watch gives partial results, and closes the utterance when it is over.
func (d *Decoder) watch() (events Event) {
	over := d.endpointer.Drained()
	if d.options.Continuous && !over {
		var best *hypothesis.Path
		if d.search.CaughtUp() {
			if d.unseen {
				events = d.readBest()
			}
			best = d.found
		}
		over = d.holding && d.probe() || d.endpointer.Over(best) && !d.holding
	}
	if over && d.search.Ready() {
		d.push(d.endpointer.Close())
	}
	return events
}

// readBest reads the search's best path, and shows its words if they have changed.
func (d *Decoder) readBest() Event {
	d.found, d.unseen = d.search.Best(), false
	sentence := d.partials.Update(d.found)
	if sentence == nil {
		return 0
	}
	d.partial = d.sentenceOf(sentence)
	return EventPartial
}

// judge spends the budget on the stages after the lattice, and reports that the result is written.
func (d *Decoder) judge() bool {
	u := d.endpointer.Utterance()
	for d.budget > 0 && d.phase < widening {
		switch d.phase {
		case generating:
			best, list := d.lattice.Finish(d.found, &d.budget)
			d.confidence.Begin(u, best, list, &d.budget)
			d.endpointer.NoteCuts(best)
			if d.best, d.phase = best, weighing; u.OpenMicrophone && !u.Sequel && best.Progress.Whole() && !best.Grammar.Wake {
				d.sequel.Begin(d.graph, best, best.LastPhone+endpoint.PhoneSteps-1)
				d.phase = probing
			}
		case probing:
			if d.sequel.Work(d.endpointer, &d.budget) {
				u.Sequel, d.phase = d.sequel.Found(), weighing
			}
		case weighing:
			if d.confidence.Weigh(&d.budget) {
				d.phase = writing
			}
		default:
			reading := d.confidence.Best(&d.budget)
			d.writer.Write(reading, u)
			d.spoken, d.explained, d.phase = reading.Spoken, reading.Explained, widening
		}
	}
	return d.phase >= widening
}

// list spends its own budget on the alternatives, once the listing lattice is generated, and reports that they are written.
func (d *Decoder) list(generated bool) bool {
	for generated && d.writer.WantsAlternative() && (d.phase != listing || d.confidence.HasAlternative()) {
		switch {
		case d.listBudget <= 0:
			return false
		case d.phase == widening:
			_, list := d.shownLattice().Finish(d.found, &d.listBudget)
			d.confidence.List(list, &d.listBudget)
			d.phase = choosing
		case d.phase == listing:
			d.writer.AddAlternative(d.confidence.NextAlternative(&d.listBudget))
		case d.confidence.Weigh(&d.listBudget):
			d.phase = listing
		}
	}
	return generated
}

// conclude tells the endpointer which speech the result has used, and shows the result.
func (d *Decoder) conclude() {
	written := d.writer.Result()
	if len(written.Words) > 0 && d.best.Progress.Whole() && d.endpointer.RereadAfter(d.best.LastPhone) {
		d.writer.EndAtLastWord()
	}
	if written.Status == result.Accepted && d.explained > understoodFrom || d.endpointer.Utterance().Sequel && d.spoken > understoodFrom {
		d.endpointer.Forget(d.best.LastPhone)
	}
	d.endpointer.Release()
	d.show(written)
}
