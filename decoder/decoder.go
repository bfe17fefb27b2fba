package decoder

import (
	"errors"

	"github.com/harken-speech/harken/decoder/internal/endpoint"
)

// An Event is the set of things that happened during one call.
type Event uint8

// The events. With EventResult and EventSpeech together, the speech follows the result.
const (
	// EventFrame says that a frame was done.
	EventFrame Event = 1 << iota
	// EventSpeech says that an utterance began.
	EventSpeech
	// EventPartial says that Partial has changed. Only a continuous decoder gives it.
	EventPartial
	// EventResult says that Result is ready. Only a continuous decoder gives it, unless EndUtterance was called.
	EventResult
)

// Errors that a running decoder returns; they are values so that returning one allocates nothing.
var (
	ErrSize      = errors.New("the frame's size is not the one that the model's Format gives")
	ErrNoGrammar = errors.New("the bundle has no grammar of that name")
)

// A Decoder recognises one stream. It is not safe for concurrent use.
type Decoder struct {
	*setup
	stages
	progress
	choice
	// level and marks are of the step whose scores the frame has.
	level float32
	marks Marks
	// cutAtStart says that Cut was called before the stream had any audio.
	cutAtStart bool
	// tornBefore says that the last stream broke off in the middle of speech, which may go on in this one.
	tornBefore bool

	// These show the stages' own values as this package's types.
	result       Result
	partial      Sentence
	alternatives []Sentence
	report       []Capacity
}

// Reset forgets the stream, and sets the time to 0. The grammar and the budget stay.
func (d *Decoder) Reset() {
	d.cutAtStart, d.tornBefore = false, d.endpointer.EndsTorn() || d.tornBefore && d.segmenter.Step() == 0
	d.acoustics.Reset()
	d.segmenter.Reset()
	d.rival.Reset()
	d.waiting.Reset()
	d.endpointer.Reset()
}

// Options returns the options in force, with the defaults and the bundle's tuning filled in.
// Given to New with the same bundle, they make the same decoder.
func (d *Decoder) Options() Options { return d.options }

// Format describes what PushFeatures and PushScores take.
func (d *Decoder) Format() Format { return formatOf(d.model) }

// GatedFrames counts the frames since New that the quiet gate has kept from the network.
func (d *Decoder) GatedFrames() uint64 { return d.acoustics.GatedFrames() }

// SetBudget changes N_epf from the next frame on. It is at least 1.
func (d *Decoder) SetBudget(expansions int) { d.options.Budget = max(1, expansions) }

// InUtterance reports whether an utterance has begun and has no result yet.
func (d *Decoder) InUtterance() bool { return d.endpointer.State() != endpoint.Idle }

// EndUtterance ends the utterance at the audio pushed so far. Keep pushing, silence if need be:
// the result comes once the network's look-ahead has passed. It is Silence if nothing was said.
func (d *Decoder) EndUtterance() { d.endpointer.MarkEnd(d.acoustics.DelayFrames()) }

// Cut says that sound was lost after the audio pushed so far, as when a source fails or audio is dropped. An
// utterance that may have had some of it is not accepted. Call it before Finish if the input ended too soon,
// and before the first audio of a live stream, which may begin in the middle of a sentence.
func (d *Decoder) Cut() {
	d.resume()
	d.acoustics.Break()
	if step := max(d.acoustics.Steps(), d.segmenter.Step()); step > 0 || !d.options.Continuous {
		d.endpointer.Break(step)
	} else {
		d.cutAtStart = true
	}
}

// PushSamples takes samples up to the end of the next frame. Call it again with the rest.
func (d *Decoder) PushSamples(samples []int16) (taken int, events Event) {
	d.resume()
	taken, power := d.acoustics.Analyse(samples)
	if power == nil {
		return taken, 0
	}
	return taken, d.frame(d.score(power))
}

// PushFeatures takes one frame of features, from a front end that runs elsewhere.
func (d *Decoder) PushFeatures(features []byte) (Event, error) {
	power := d.acoustics.Dequantise(features)
	if power == nil {
		return 0, ErrSize
	}
	d.resume()
	return d.frame(d.score(power)), nil
}

func (d *Decoder) score(power []float32) []float32 { return d.takeStep(d.acoustics.Score(power)) }

// takeStep keeps the level and marks of the network's row, if there is one, and returns its scores.
func (d *Decoder) takeStep(row []float32) (scores []float32) {
	if row != nil {
		scores, d.marks = splitRow(d.model, row)
		d.level = d.acoustics.Level()
	}
	return scores
}

// PushScores takes one step of log posteriors, from a network that runs
// elsewhere, and does the search's work for each of the step's frames.
// Having no levels, it takes a faint talker's words for the customer's own, and so rejects more near one.
func (d *Decoder) PushScores(logPosteriors []float32) (Event, error) {
	return d.PushScoresAt(logPosteriors, 0)
}

// PushScoresAt is PushScores with the step's level, as Scorer.ScoresAndLevels gives it.
func (d *Decoder) PushScoresAt(logPosteriors []float32, levelDB float32) (Event, error) {
	return d.PushMarkedScores(logPosteriors, levelDB, Marks{})
}

// PushMarkedScores is PushScoresAt with the step's marks too, as Scorer.MarkedScores gives them.
func (d *Decoder) PushMarkedScores(logPosteriors []float32, levelDB float32, marks Marks) (Event, error) {
	if len(logPosteriors) != len(d.model.Phones) {
		return 0, ErrSize
	}
	d.resume()
	d.level, d.marks = levelDB, marks
	events := d.frame(logPosteriors)
	for i := 1; i < d.model.Stride && events&EventResult == 0; i++ {
		events |= d.frame(nil)
	}
	if d.phase > generating {
		events &^= EventPartial // The result has its room now.
	}
	return events, nil
}

// resume starts a new stream if the last one was finished.
func (d *Decoder) resume() {
	if d.endpointer.InputEnded() {
		d.Reset()
	}
}

// Finish says that the input has ended, and does the work of the frames that are left. It returns
// the next result, or nil when there are no more: there is exactly one unless the decoder is
// continuous. Pushing afterwards starts a new stream, as after Reset.
func (d *Decoder) Finish() *Result {
	if !d.endpointer.InputEnded() {
		for scores := d.acoustics.Flush(); scores != nil; scores = d.acoustics.Flush() {
			for range d.model.Stride {
				if d.frame(d.takeStep(scores))&EventResult != 0 {
					return d.Result()
				}
				scores = nil
			}
		}
		d.store(d.segmenter.Flush())
		if d.endpointer.EndInput() {
			d.begin()
		}
	}
	for d.endpointer.Busy() {
		if d.frame(nil)&EventResult != 0 {
			return d.Result()
		}
	}
	return nil
}

// Result returns the result that EventResult announced.
func (d *Decoder) Result() *Result { return &d.result }

// Partial returns the words that EventPartial announced. They may yet change, and have no confidence.
// They have an intent and slots if they form a sentence. Like a Result, they are valid until the decoder is next called.
func (d *Decoder) Partial() *Sentence { return &d.partial }

// Capacities reports on each fixed store. The slice is valid until the next call.
func (d *Decoder) Capacities() []Capacity {
	for i, capacity := range d.capacities {
		d.report[i] = Capacity(*capacity)
	}
	return d.report
}
