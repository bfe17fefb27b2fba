package decoder

import (
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/endpoint"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/result"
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
	graph *searchgraph.Graph
	// holding keeps segments from the search while the probe reads them, and those before probedTo are not held again.
	holding  bool
	probedTo int64
	// unseen is set when the search has had a segment since found was read.
	unseen bool
	// found is the search's best path, and best that or the second pass's.
	found, best *hypothesis.Path
	// spoken is the chance that best was spoken, and explained that no more was.
	spoken, explained   float32
	overflowsBefore     uint64
	work, mostFrameWork int64
}

// frame does one frame's work, with the scores of a step if one is done. It is the only place where the stages meet.
func (d *Decoder) frame(scores []float32) Event {
	*d.meter = bound.Meter{}
	d.meter.Give(d.shares.search(d.options.Budget))
	if scores != nil {
		segments := d.segmenter.Push(scores, d.level)
		d.rival.Price(segments, &d.meter.Left)
		d.endpointer.AddLevel(d.level)
		d.endpointer.Push(segments, d.segmenter.Step())
	}
	if d.endpointer.Tick() {
		d.begin()
		// The stages' memory has left the caches since the last utterance, so clearing it is enough for one frame.
		d.tally()
		return EventFrame
	}
	if d.endpointer.State() == endpoint.Idle {
		return EventFrame
	}
	events := EventFrame | d.follow()
	searched := d.meter.Spent()

	d.meter.Give(d.shares.after(d.shares.lattice, searched, d.options.Budget, d.lattice.Behind() || d.holding))
	if d.holding && d.endpointer.State() == endpoint.Open {
		d.sequel.Work(d.endpointer, &d.meter.Left)
	}
	judged := d.lattice.Work(&d.meter.Left) && d.phase > searching && d.judge(&d.meter.Left)

	// The alternatives come last, so that they never slow the lattice that the result comes from.
	d.meter.Give(d.shares.after(d.shares.listing, searched, d.options.Budget, d.listing.Behind()))
	done := d.listing.Work(&d.meter.Left) && judged && d.list(&d.meter.Left)

	if d.tally(); done {
		d.conclude()
		events |= EventResult
	}
	return events
}

// tally adds the frame's work to the utterance's.
func (d *Decoder) tally() {
	spent := int64(d.meter.Spent())
	d.work, d.mostFrameWork = d.work+spent, max(d.mostFrameWork, spent)
}

// follow spends the search's share of the frame.
func (d *Decoder) follow() (events Event) {
	switch {
	case d.endpointer.State() == endpoint.Open:
		events = d.feed()
		if d.search.Work(d.options.Budget); d.meter.Left > 0 {
			events |= d.watch()
		}
	case d.phase == searching:
		if d.search.Work(d.options.Budget); d.meter.Left > 0 && d.search.CaughtUp() {
			d.found, d.phase = d.search.Final(), generating
			d.lattice.Hold(d.found)
			d.listing.Hold(d.found)
		}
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
	for i := 0; i < min(segmentsPerFrame, d.options.Window) && d.meter.Left > 0 && d.endpointer.Waiting() > 0 && d.search.Ready() && d.lattice.Ready() && !d.holds(); i++ {
		d.push(d.endpointer.Next())
	}
	if silent && u.Phones > 0 {
		return EventSpeech
	}
	return 0
}

// holds reports that the next segment may begin another sentence, and must wait until that is known.
func (d *Decoder) holds() bool {
	if d.endpointer.Crowded() {
		d.holding = false // Losing segments would be worse than missing a turn.
		return false
	}
	if d.endpointer.NextStep() < d.probedTo {
		return !d.search.CaughtUp() // Those that were held must not come all at once.
	}
	if !d.holding && d.found != nil && d.endpointer.MayTurn(d.found) {
		if d.holding = !d.unseen; d.holding {
			if d.sequel.Begin(d.graph, d.found, d.endpointer.NextStep()-1); d.found.Progress == hypothesis.Unfinished || d.found.Progress == hypothesis.MayGoOn {
				d.sequel.Join(d.search.Abreast())
			}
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
	d.writer.SetLag(d.calibration().lagMs)
	sentence := d.partials.Update(d.found)
	d.meter.Left -= result.Work(d.found)
	if sentence == nil {
		return 0
	}
	d.partial = d.sentenceOf(sentence)
	return EventPartial
}

// judge spends the budget on the stages after the lattice, and reports that the result is written.
func (d *Decoder) judge(budget *bound.Budget) bool {
	u := d.endpointer.Utterance()
	for *budget > 0 && d.phase < widening {
		switch d.phase {
		case generating:
			best, list := d.lattice.Finish(d.found, budget)
			d.confidence.Begin(&d.calibration().weights, u, best, list, budget)
			d.writer.SetLag(d.calibration().lagMs)
			d.endpointer.NoteCuts(best)
			if d.best, d.phase = best, weighing; u.OpenMicrophone && !u.Sequel && best.Progress.Whole() && !best.Grammar.Wake {
				d.sequel.Begin(d.graph, best, best.LastPhone+endpoint.PhoneSteps-1)
				d.phase = probing
			}
		case probing:
			if d.sequel.Work(d.endpointer, budget) {
				u.Sequel, d.phase = d.sequel.Found(), weighing
			}
		case weighing:
			if d.confidence.Weigh(budget) {
				d.phase = writing
			}
		default:
			if reading := d.confidence.Read(budget); reading != nil {
				d.writer.Write(reading, u)
				*budget -= result.Work(reading.Path)
				d.spoken, d.explained, d.phase = reading.Spoken, reading.Explained, widening
			}
		}
	}
	return d.phase >= widening
}

// list spends the budget on the alternatives, once the listing lattice is generated, and reports that they are written.
func (d *Decoder) list(budget *bound.Budget) bool {
	for d.writer.WantsAlternative() && (d.phase != listing || d.confidence.HasAlternative()) {
		switch {
		case *budget <= 0:
			return false
		case d.phase == widening:
			_, list := d.shownLattice().Finish(d.found, budget)
			d.confidence.List(list, budget)
			d.phase = choosing
		case d.phase == listing:
			if reading := d.confidence.Read(budget); reading != nil {
				d.writer.AddAlternative(reading)
				*budget -= result.Work(reading.Path)
			}
		case d.confidence.Weigh(budget):
			d.phase = listing
		}
	}
	return true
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
	if written.Status == result.Accepted && d.best.Grammar.Wake {
		d.segmenter.ForgetVoice() // A wake phrase may be shouted.
	}
	d.endpointer.Release()
	d.show(written)
}
