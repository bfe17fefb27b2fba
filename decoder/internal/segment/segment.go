// Package segment is the second stage: it turns the network's steps into the segments that the searches read.
package segment

import "math"

// MaxPhones is the largest phone set, with the blank.
const MaxPhones = 48

// Blank is the number of the phone that means "nothing new".
const Blank = 0

const (
	// worstCost stands in for a zero or broken probability, so that every cost is finite.
	worstCost = 30
	// The first headMs of a blank run go out at once, so that a missed last phone has somewhere to be.
	headMs = 150
	// A clear phone explains the busyMs after it. Of the time that follows, MostIdleMs are idle: a longer pause is no less likely.
	busyMs, MostIdleMs = 60, 480
	// mostAgainCost lets "six seven" share one long S.
	mostAgainCost = 4
)

// A Segment lies between two boundaries. Its costs are negative log posteriors less
// the segment's lowest, so that none is below 0 and the free phone loop costs 0.
type Segment struct {
	// Start is the cost of beginning each phone here, and Stay that of going on with it.
	Start, Stay Costs
	// Step is where a phone that begins here is placed in time.
	Step int64
	// Again is paid, beside Start, to begin the phone that a path is in. The network puts a blank between two
	// of one phone, so a long "bravo" is not "bravo O".
	Again float32
	// Boundary is the probability that a phone begins here.
	Boundary float32
	// Doubt is the cost of the likeliest phone, given that there is one, times Boundary. The other costs hide it.
	Doubt float32
	// Onset is Boundary, less the share that only goes on with the last step's phone. Onsets add up to a count of phones.
	Onset float32
	// Level is the loudness in dB, or 0 throughout a stream whose levels are not known. Package rival sets Rival.
	Level, Rival float32
	// Faint goes from 0 to 1 as the level falls under that of the customer's voice.
	Faint float32
	// Marks are weighted. A path pays one where it goes against it.
	Marks Marks
	// Speech is false for a run of blanks. End marks the empty segment that closes an utterance.
	Speech, End bool
	// IdleMs is the part of it in which the speech seems to have stopped.
	IdleMs uint16
}

// Clear reports that the segment is likelier to hold a phone than not.
func (s *Segment) Clear() bool { return s.Speech && s.Boundary > 0.5 }

// StartAfter is the cost of beginning a phone for a path that is in another, or the same.
func (s *Segment) StartAfter(last, phone uint8) float32 {
	if phone == last {
		return s.Start.Of(phone) + s.Again
	}
	return s.Start.Of(phone)
}

// A Cap is the most that a path pays to take a segment for no phone, if that is in the customer's own voice or a faint one.
type Cap struct{ Own, Faint float32 }

// Of returns the cap on a segment.
func (c Cap) Of(s *Segment) float32 { return c.Own + s.Faint*(c.Faint-c.Own) }

// NoiseCost is what the segment costs a path that takes it for no phone.
func (s *Segment) NoiseCost(most Cap) float32 { return min(s.Stay.Of(Blank), most.Of(s)) }

// Settings shape the costs.
type Settings struct {
	// Reward is earned by each phone begun; without it short sentences win.
	Reward float32
	// PriorPower is the power of the phone priors that the posteriors are divided by.
	PriorPower float32
	// BlankCost is the cost of blank under which a step joins a run of blanks.
	BlankCost float32
	// MissCost caps the cost of beginning a phone that the network did not hear.
	MissCost float32
	// StepMs is the time from one step of the network to the next.
	StepMs int64
	// Obstruents is as the function of that name gives it.
	Obstruents uint64
}

// Defaults were chosen on the evaluation data.
func Defaults(stepMs int64) Settings {
	return Settings{StepMs: stepMs, Reward: 3.25, PriorPower: 0.7, BlankCost: 0.05, MissCost: 9}
}

// A Segmenter joins runs of blank steps; any other step is a segment of its own.
type Segmenter struct {
	settings Settings
	phones   uint8
	bias     [MaxPhones]float32

	step      int64
	blanks    int64 // steps in the current run
	held      bool  // run has steps that have not gone out
	run       Segment
	lastPhone uint8 // the likeliest phone of the last step, and its probability
	lastShare float32
	lastBlank float32 // the cost of blank in the last step
	// sinceClearMs have passed since a step was likelier a phone than not.
	sinceClearMs int64
	out          [2]Segment

	voice voice
}

// New takes the model's log priors, blank first; there are at most MaxPhones.
func New(settings Settings, logPriors []float32) Segmenter {
	s := Segmenter{settings: settings, phones: uint8(len(logPriors))}
	var centre float32
	for _, prior := range logPriors[1:] {
		centre += prior / float32(s.phones-1)
	}
	for phone := uint8(1); phone < s.phones; phone++ {
		s.bias[phone] = settings.PriorPower * (logPriors[phone] - centre)
	}
	return s
}

// Reset starts a new stream at step 0.
func (s *Segmenter) Reset() { *s = Segmenter{settings: s.settings, phones: s.phones, bias: s.bias} }

// ForgetVoice takes whoever speaks next for the customer, however softly.
func (s *Segmenter) ForgetVoice() { s.voice = voice{} }

// Step returns the number of steps pushed.
func (s *Segmenter) Step() int64 { return s.step }

// Push takes one step's log posteriors, whatever their values, its level and its marks. It returns
// up to two segments, which are valid until the next call.
func (s *Segmenter) Push(logPosteriors []float32, level float32, marks Marks) []Segment {
	s.step++
	s.voice.levelDB -= fadeDB * float32(s.settings.StepMs) / 1000
	blank := cost(logPosteriors[Blank])
	if blank < s.settings.BlankCost {
		s.extendRun(logPosteriors)
		if s.blanks == s.headSteps() {
			return s.Flush()
		}
		return nil
	}
	count := len(s.Flush())
	s.blanks = 0
	s.fillSpeech(&s.out[count], logPosteriors, blank)
	out := &s.out[count]
	out.Level, out.Marks = level, marks.weighted()
	s.voice.follow(out, s.settings.StepMs, s.settings.Obstruents>>s.lastPhone&1 != 0)
	return s.out[:count+1]
}

// Flush returns the run of blanks that is still open, if there is one.
func (s *Segmenter) Flush() []Segment {
	if !s.held {
		return s.out[:0]
	}
	s.held = false
	s.out[0] = s.run
	return s.out[:1]
}

func (s *Segmenter) headSteps() int64 { return max(1, headMs/s.settings.StepMs) }

// idleMs is how much of the latest step is idle.
func (s *Segmenter) idleMs() uint16 {
	return uint16(max(0, min(s.sinceClearMs, busyMs+MostIdleMs)-max(s.sinceClearMs-s.settings.StepMs, busyMs)))
}

func (s *Segmenter) extendRun(logPosteriors []float32) {
	run := &s.run
	if !s.held {
		s.held, run.Boundary, run.IdleMs = true, 0, 0
		for phone := range s.phones {
			run.Start.Set(phone, s.settings.MissCost)
		}
	}
	// A missed phone belongs next to the speech: just after it in a run's head, just before it in the rest.
	if s.blanks == 0 || s.blanks >= s.headSteps() {
		run.Step = s.step - 1
	}
	s.blanks++
	s.sinceClearMs += s.settings.StepMs
	run.IdleMs += s.idleMs()
	s.lastShare, s.lastBlank = 0, 0
	run.Boundary = max(run.Boundary, cost(logPosteriors[Blank]))
	for phone := uint8(1); phone < s.phones; phone++ {
		if start := cost(logPosteriors[phone]) + s.bias[phone] - s.settings.Reward; start < run.Start.Of(phone) {
			run.Start.Set(phone, max(start, 0))
		}
	}
}

func (s *Segmenter) fillSpeech(out *Segment, logPosteriors []float32, blank float32) {
	out.Step, out.Speech = s.step-1, true
	out.Boundary, out.Again, s.lastBlank = 1-probability(blank), min(s.lastBlank, mostAgainCost), blank
	s.sinceClearMs += s.settings.StepMs
	if out.Boundary > 0.5 {
		s.sinceClearMs = 0
	}
	out.IdleMs = s.idleMs()
	var starts, stays [MaxPhones]float32
	lowest, likeliest := blank, uint8(1)
	for phone := uint8(1); phone < s.phones; phone++ {
		heard := cost(logPosteriors[phone]) + s.bias[phone]
		start := heard - s.settings.Reward
		if phone == s.lastPhone {
			// One phone over two steps earns one reward, or the free loop would beat the true path.
			start += s.settings.Reward * s.lastShare
		}
		starts[phone], stays[phone] = start, min(heard, blank)
		lowest = min(lowest, start)
		if logPosteriors[phone] > logPosteriors[likeliest] {
			likeliest = phone
		}
	}
	out.Onset = out.Boundary - min(s.lastShare, probability(cost(logPosteriors[s.lastPhone])), out.Boundary)
	s.lastPhone, s.lastShare = likeliest, probability(cost(logPosteriors[likeliest]))
	out.Doubt = out.Boundary * max(0, float32(math.Log(float64(out.Boundary/s.lastShare))))
	starts[Blank], stays[Blank] = worstCost, blank
	for phone := range s.phones {
		out.Start.Set(phone, min(starts[phone]-lowest, s.settings.MissCost))
		out.Stay.Set(phone, min(max(0, stays[phone]-lowest), s.settings.MissCost)) // rounding can take it below 0
	}
}

func cost(logPosterior float32) float32 {
	switch {
	case logPosterior > 0:
		return 0
	case logPosterior > -worstCost:
		return -logPosterior
	default: // NaN too
		return worstCost
	}
}

func probability(cost float32) float32 { return float32(math.Exp(float64(-cost))) }
