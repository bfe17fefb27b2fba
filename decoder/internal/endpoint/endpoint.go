// Package endpoint cuts the stream into utterances. It is the one stage that steers an earlier one: shown the
// search's best path, it says whether to feed the search the next waiting segment, to hold it, or to end the utterance.
//
// The waits are one table (rules.go), and the words so far choose among them (evidence.go). Speech that may begin
// another sentence is held (turn.go) while a probe reads it (probe.go). A sentence that touches a break in the
// audio is cut (breaks.go). Some breaks must be told from the levels (seam.go, zeros.go).
package endpoint

import (
	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
	"github.com/harken-speech/harken/decoder/internal/segment"
	"github.com/harken-speech/harken/decoder/internal/track"
	"github.com/harken-speech/harken/decoder/internal/waiting"
)

// Settings steer an Endpointer.
type Settings struct {
	// Continuous finds utterances in an endless stream. Otherwise the caller marks each one's end.
	Continuous      bool
	Waits           Waits
	FrameMs, StepMs int64
	// LevelReach is how many steps to each side a step's level takes in.
	LevelReach int64
	// Phones counts the model's, with the blank.
	Phones int
	// Costs and FanOut are the search's.
	Costs    trellis.Costs
	FanOut   int
	Grammars []bundle.Grammar
}

// A State says where the stream is.
type State uint8

// The states, in the order in which an utterance passes through them.
const (
	Idle   State = iota // between utterances
	Open                // segments are being handed on
	Closed              // the End segment has gone, and the result is not out yet
)

// An Endpointer follows one stream.
type Endpointer struct {
	settings Settings
	rules    table
	waiting  *waiting.Store
	probe    probe
	// midOpeners has, for each grammar, the words that can both open a sentence and go on alike in the middle of one.
	midOpeners []wordSet
	stream
}

// A stream is all that Reset forgets.
type stream struct {
	track     track.Track
	holes     holes
	seam      seam
	state     State
	utterance Utterance
	turn      turn
	run       run
	roomDB    float32
	view
	now int64 // the steps heard
	// aheadSteps are still in the network, and the loudest has aheadDB.
	aheadSteps int64
	aheadDB    float32
	// markFrames counts down to the end that the caller has marked.
	markFrames int
	inputEnded bool
}

// New takes all its memory from the arena. It is the store's only reader.
func New(arena *alloc.Arena, store *waiting.Store, settings Settings) *Endpointer {
	alloc.Count[Endpointer](arena)
	return &Endpointer{settings: settings, rules: newTable(settings.Waits), waiting: store, probe: newProbe(arena, &settings),
		midOpeners: findMidOpeners(arena, settings.Grammars), stream: stream{track: track.New(arena, settings.Phones)}}
}

// Reset starts a new stream.
func (e *Endpointer) Reset() { e.stream = stream{track: e.track.Emptied()} }

// State says where the stream is.
func (e *Endpointer) State() State { return e.state }

// Utterance returns the latest one, which changes until the state is Idle.
func (e *Endpointer) Utterance() *Utterance { return &e.utterance }

func (e *Endpointer) ms(steps int64) int64 { return steps * e.settings.StepMs }

// Hear takes the segments that have joined the store. now is the number of steps heard, with blanks that are in no segment yet.
func (e *Endpointer) Hear(segments []segment.Segment, now int64) {
	for i := range segments {
		if segments[i].Speech {
			e.track.Add(&segments[i])
		}
		if segments[i].Clear() && segments[i].Faint < 1 {
			e.hearPhone(segments[i].Step)
		}
	}
	e.now = now
}

// hearPhone takes a clear one in the talker's voice.
func (e *Endpointer) hearPhone(step int64) {
	e.run.spoken, e.run.lastPhone = true, step
	for i := range e.holes.count {
		e.tear(&e.holes.latest[i], step)
	}
	e.tearSeam(step)
}

// AddStep takes the scores, the level and the marks of each step, in order.
func (e *Endpointer) AddStep(scores []float32, levelDB float32, marks segment.Marks) {
	e.track.AddStep(scores, levelDB, marks)
	e.followRoom(levelDB)
	if e.state == Open && e.overRoom(levelDB) {
		e.utterance.addLevel(e.now, levelDB)
	}
	if e.settings.Continuous {
		e.watchZeros(e.now, levelDB)
	}
}

// MarkEnd ends an utterance some frames from now, even one with no speech. A mark that is pending stands.
func (e *Endpointer) MarkEnd(frames int) {
	if e.markFrames == 0 {
		e.markFrames = frames
	}
}

// EndInput says that no more segments will come. It reports that it began an utterance,
// as it does so that a recording has one even if it is empty.
func (e *Endpointer) EndInput() (began bool) {
	e.inputEnded, e.markFrames = true, 0
	if e.settings.Continuous || e.state != Idle {
		return false
	}
	e.begin()
	return true
}

// InputEnded reports whether EndInput was called since Reset.
func (e *Endpointer) InputEnded() bool { return e.inputEnded }

// Busy reports that there is an utterance, or speech that will begin one.
func (e *Endpointer) Busy() bool { return e.state != Idle || e.waiting.SkipToSpeech() }

// Tick counts a frame, and reports that an utterance began in it.
func (e *Endpointer) Tick() (began bool) {
	// A mark that falls due while a result is being made waits for the next utterance.
	marked := e.markFrames == 1 && e.state != Closed
	if e.markFrames > 1 || marked {
		e.markFrames--
	}
	if e.state == Idle {
		began = e.waiting.SkipToSpeech() || marked || !e.settings.Continuous
		if !began {
			return false
		}
		e.begin()
	}
	if marked {
		e.utterance.Marked, e.utterance.OpenMicrophone = true, false
	}
	e.utterance.Frames++
	return began
}

func (e *Endpointer) begin() {
	e.state, e.turn, e.view = Open, turn{}, view{stale: true}
	e.utterance = Utterance{Origin: e.now, OpenMicrophone: e.settings.Continuous, Track: &e.track}
}

// Next takes the segment that was decided to be fed. It is valid until the store is added to.
func (e *Endpointer) Next() *segment.Segment {
	s := e.waiting.Next()
	e.stale = true
	e.utterance.add(s, e.settings.Costs.Outside)
	return s
}

// heardTo is the step that the search has come to, which is behind the stream while segments wait.
func (e *Endpointer) heardTo() int64 {
	if next := e.waiting.Peek(); next != nil {
		return next.Step
	}
	return e.now
}

// Drained reports that the caller has ended the utterance or the input, and that every segment has been handed on.
func (e *Endpointer) Drained() bool {
	return (e.utterance.Marked || e.inputEnded) && e.waiting.Len() == 0
}

var endSegment = segment.Segment{End: true}

// Close ends the open utterance by a rule, and hands on its End segment, which must not be changed.
func (e *Endpointer) Close(by Rule) *segment.Segment {
	u := &e.utterance
	e.state, u.End, u.EndedBy = Closed, e.heardTo()+e.quietAhead(), by
	if by == TooLong {
		e.Break(e.heardTo())
	}
	return &endSegment
}

// Abandon gives up an open utterance without a result.
func (e *Endpointer) Abandon() {
	if e.state == Open {
		e.Forget(e.utterance.LastSpeech)
		e.Release()
	}
}

// Release leaves the utterance, and waits for the next.
func (e *Endpointer) Release() { e.state = Idle }
