package daemon

import (
	"slices"
	"time"

	"github.com/harken-speech/harken/boards"
	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/firmware/internal/protocol"
)

const (
	frame      = 10 * time.Millisecond
	sampleTime = time.Second / decoder.SampleRate
	// Speech that was noticed less than headStart before the pin came on is meant for the kiosk.
	headStart = 500 * time.Millisecond
	never     = time.Duration(1<<63 - 1)
)

// A gate is the kind of pin that decides when to listen.
type gate uint8

const (
	noGate gate = iota
	talkGate
	presenceGate
)

// An audience is told what a listener hears.
type audience interface {
	speech()
	partial(words *decoder.Sentence)
	result(result *decoder.Result)
	woken(result *decoder.Result)
	stateChanged()
}

// A listener decides which of the audio is meant for the kiosk, and which grammars hear it.
type listener struct {
	*recogniser
	audience audience
	gate     gate
	followUp time.Duration

	// heard is the length of the audio so far, and origin its length when the decoder's time was 0.
	heard, origin time.Duration
	// clock is heard and the time when no audio came. The timers below are read on it.
	clock time.Duration

	// inUse are the grammars that hear a customer, and asked is room for the next choice.
	inUse, asked []string

	paused   bool
	resumeAt time.Duration
	awake    bool
	sleepAt  time.Duration
	pinOn    bool
	// lingering keeps the gate open, after the pin has gone off, until the next result.
	lingering bool

	speaking bool
	speechAt time.Duration
	// announced is set from a speech message until its result, and owed from an early end until a result.
	announced, owed bool
	// answered is set once a result has been sent since the pin came on.
	answered bool
}

func (l *listener) state() string {
	switch {
	case l.paused:
		return protocol.Paused
	case l.gate != noGate && !l.pinOn && !l.lingering:
		return protocol.Idle
	case l.needsWake && !l.awake:
		return protocol.Asleep
	default:
		return protocol.Listening
	}
}

// adopt starts with a recogniser, and keeps those of the grammars in use that it has. If it has none, its own choice stands.
func (l *listener) adopt(r *recogniser) {
	kept := r.choices[:0:len(r.grammars)]
	for _, name := range l.inUse {
		// The name is taken from the new bundle: the old one's would keep all of that in memory.
		if index := slices.Index(r.grammars, name); index >= 0 {
			kept = append(kept, r.grammars[index])
		}
	}
	if len(kept) == 0 {
		kept = append(kept, r.Grammars()...)
	}
	l.recogniser, l.inUse, l.asked = r, kept, r.choices[len(r.grammars):]
	l.restart()
	l.aim()
}

// busy reports whether a client may be waiting for a result.
func (l *listener) busy() bool { return l.announced || l.owed || l.lingering }

// aim gives the decoder the grammars that the state calls for.
func (l *listener) aim() {
	names := l.inUse
	if l.needsWake && !l.awake {
		names = []string{l.wake}
	}
	if !slices.Equal(names, l.Grammars()) {
		_ = l.UseAll(names...) // Each name came from the bundle.
		l.speaking, l.announced = l.speaking && l.InUtterance(), l.announced && l.InUtterance()
	}
}

// restart forgets all that was heard, and gives up any utterance.
func (l *listener) restart() {
	l.Reset()
	l.origin = l.heard
	l.speaking, l.announced, l.owed, l.lingering = false, false, false, false
}

// hear decodes a block of audio, and returns its length.
func (l *listener) hear(block *boards.Block) time.Duration {
	length := l.lengthOf(block)
	l.heard += length
	// The source has held the sizes to the model's.
	switch {
	case l.paused:
		// The kiosk's own voice stays out of the front end, which would take it for the level of speech.
		l.origin = l.heard
	case block.Kind == boards.Features:
		events, _ := l.PushFeatures(block.Features)
		l.react(events)
	case block.Kind == boards.Scores:
		events, _ := l.PushScores(block.Scores)
		l.react(events)
	default:
		for samples := block.Samples; len(samples) > 0; {
			taken, events := l.PushSamples(samples)
			samples = samples[taken:]
			l.react(events)
		}
	}
	l.pass(length)
	return length
}

func (l *listener) react(events decoder.Event) {
	if events&decoder.EventResult != 0 {
		l.conclude(l.Result())
	}
	if events&decoder.EventSpeech != 0 && l.InUtterance() {
		l.speaking, l.speechAt = true, l.heard
	}
	if l.state() != protocol.Listening || !l.speaking {
		return
	}
	if !l.announced {
		l.announced = true
		l.audience.speech()
	}
	if events&decoder.EventPartial != 0 && events&decoder.EventResult == 0 {
		l.audience.partial(l.Partial())
	}
}

func (l *listener) conclude(result *decoder.Result) {
	state, accepted := l.state(), result.Status == decoder.Accepted
	isWake := l.wake != "" && result.Grammar == l.wake
	switch {
	case isWake && accepted && state == protocol.Asleep:
		// The decoder has kept the speech that followed the phrase, and gives it to the next grammar.
		l.audience.woken(result)
		l.wakeUp(0)
	case !isWake && state == protocol.Listening && (result.Status != decoder.Silence || l.announced || l.owed):
		l.audience.result(result)
		l.answered = true
		if accepted {
			l.sleepAt = max(l.sleepAt, l.clock+l.followUp)
		}
	}
	l.speaking, l.announced, l.owed = false, false, false
	if l.lingering {
		l.lingering = false
		l.sleep()
	}
	l.tell(state)
}

// tell reports the state if it is no longer what it was.
func (l *listener) tell(was string) {
	if l.state() != was {
		l.audience.stateChanged()
	}
}

// pass runs the timers.
func (l *listener) pass(length time.Duration) {
	l.clock += length
	was := l.state()
	switch {
	case l.paused && l.clock >= l.resumeAt:
		l.resume()
	case !l.paused && l.awake && l.clock >= l.sleepAt && !l.busy():
		l.sleep()
	}
	l.tell(was)
}

// finish gives the results of a stream that has ended or broken off.
func (l *listener) finish() {
	for result := l.Finish(); result != nil; result = l.Finish() {
		l.conclude(result)
	}
	if l.owed {
		l.conclude(l.silence())
	}
	was := l.state()
	l.restart()
	l.tell(was)
}

func (l *listener) silence() *decoder.Result {
	result := l.Result()
	*result = decoder.Result{Status: decoder.Silence, Reason: decoder.Unclear, Grammar: l.inUse[0]}
	return result
}

// settle gives the result of an utterance that has been ended, without waiting for more audio.
func (l *listener) settle() {
	if l.owed || l.lingering && l.gate == talkGate {
		l.finish()
	}
}

func (l *listener) use(grammars []string) (changed bool) {
	if slices.Equal(grammars, l.inUse) {
		return false
	}
	l.settle()
	l.inUse = append(l.inUse[:0], grammars...)
	l.aim()
	return true
}

// pause lasts until resume if its length is 0.
func (l *listener) pause(length time.Duration) {
	l.settle()
	l.paused, l.resumeAt = true, never
	if length > 0 {
		l.resumeAt = l.clock + length
	}
	l.restart()
}

func (l *listener) resume() {
	if l.paused {
		// The customer could not answer while the kiosk spoke.
		l.paused, l.sleepAt = false, max(l.sleepAt, l.clock+l.followUp)
	}
}

// wakeUp lasts for the follow-up window if its length is 0.
func (l *listener) wakeUp(length time.Duration) {
	if length == 0 {
		length = l.followUp
	}
	l.awake, l.sleepAt = true, l.clock+length
	l.aim()
}

func (l *listener) sleep() {
	l.awake = false
	l.aim()
}

func (l *listener) end() {
	if l.state() == protocol.Listening {
		l.owed = true
		l.EndUtterance()
	}
}

// setPin acts on a change of the push-to-talk or presence pin. The decoder runs
// while the pin is off, so that a word that began just before it came on is whole.
func (l *listener) setPin(on bool) {
	was := l.state()
	l.pinOn = on
	switch {
	case on:
		if !l.lingering && l.speaking && l.heard-l.speechAt > headStart {
			l.restart()
		}
		l.lingering, l.answered = false, false
	case was == protocol.Listening && l.gate == talkGate:
		l.lingering, l.owed = true, l.owed || !l.answered
		l.EndUtterance()
	case l.announced:
		l.lingering = true
	default:
		l.sleep()
	}
	l.tell(was)
}
