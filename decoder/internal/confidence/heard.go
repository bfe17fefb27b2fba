package confidence

import (
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/segment"
	"github.com/harken-speech/harken/decoder/internal/track"
)

const (
	// Speech fades from the measures of a gap over these times from the nearest word, and is not looked at beyond reachMs.
	touchingMs, nearMs, closeMs, farMs, reachMs = 75, 200, 600, 1200, 3600
	// soundWork is charged for a step that may hold a phone, beside 1 for every few steps passed.
	soundWork, stepsPerWork = 2, 4
	// A word under a bang leaves no trace, so only the level tells. A sound begins to drown a voice at
	// drownsDB over its louder words, and does so fully at fullyDB more.
	drownsDB, fullyDB = 7, 6
	// A voice's softest sounds are voiceRangeDB under its level. They are told from the room's if they are clearDB over that.
	voiceRangeDB, clearDB = 20, 5
	// The room's level is that of the quietest lullMs.
	lullMs = 150
)

// heard sums up the sounds of some steps, whatever words they are taken for.
type heard struct {
	// rival is what the phones cost as any words at all.
	phones, rival  float32
	doubts, levels float32
}

func (h *heard) add(sound track.Sound) {
	h.join(&heard{sound.Onset, sound.Rival, sound.Doubt, sound.Onset * sound.Level})
}

func (h *heard) join(other *heard) {
	*h = heard{h.phones + other.phones, h.rival + other.rival, h.doubts + other.doubts, h.levels + other.levels}
}

func (h *heard) doubt() float32 { return h.doubts / (h.phones + 1) }

func (h *heard) level(otherwise float32) float32 {
	if h.phones < 0.5 {
		return otherwise
	}
	return h.levels / h.phones
}

// listen adds the steps from one up to another.
func (h *heard) listen(sounds *track.Track, from, to int64, budget *bound.Budget) {
	from, to = sounds.Known(from, to)
	*budget -= bound.Budget(max(0, to-from) / stepsPerWork)
	for step := from; step < to; step++ {
		if sound, some := sounds.At(step); some {
			h.add(sound)
			*budget -= soundWork
		}
	}
}

// A gap is the sound that no word explains: between two, or on one side of the sentence.
type gap struct {
	// heard is weighed by how close each sound is.
	heard heard
	// These count clear phones in the sentence's voice, the less the further they are from a word. faint counts the others.
	touching, near, close, far, distant, faint float32
	// ms is its length between two words. voiced and drowned are as a word's, and on a side voicedFurther goes on from them.
	ms, voiced, voicedFurther, drowned float32
	// These count the close sounds of each kind, since a word has a vowel and a start, and what one word leaves of itself has neither.
	// An echo is one of the phones on its two sides, left and right, heard again.
	vowels, stressed, starts, obstruents, echoes float32
	left, right                                  uint8
	// before and after say that it is a side.
	before, after bool
	hazards       hazards
}

// listenToGap takes the steps from one up to another. A side's far end is no word's.
func (e *Estimator) listenToGap(g *gap, from, to int64, budget *bound.Budget) {
	sounds, stepMs := e.utterance.Track, float32(e.settings.StepMs)
	first, end := sounds.Known(from, min(to, from+2*e.steps(reachMs)))
	*budget -= bound.Budget(max(0, end-first) / stepsPerWork)
	for step := first; step < end; step++ {
		sound, some := sounds.At(step)
		if !some {
			continue
		}
		*budget -= 3 * soundWork
		away := min(step-from, to-1-step)
		if g.before {
			away = to - 1 - step
		} else if g.after {
			away = step - from
		}
		// Noise makes scraps that are seldom surely a phone, or surely which.
		ms, clear, faint := float32(away)*stepMs, sound.Onset*sound.Onset/(1+sound.Doubt), segment.Faintness(e.sentence.level-sound.Level)
		own, closeness, farness := clear*(1-faint), fade(ms, closeMs), fade(ms, farMs)
		g.touching, g.near, g.close = g.touching+own*fade(ms, touchingMs), g.near+own*fade(ms, nearMs), g.close+own*closeness
		g.far, g.distant, g.faint = g.far+own*farness, g.distant+clear*(1-farness), g.faint+clear*faint*farness
		if first, end := sounds.Scored(step, step+1); first < end {
			e.sortSound(g, sounds.Step(step), sound.Onset*(1-faint)*closeness)
			*budget -= 2 * soundWork
		}
		g.heard.add(track.Sound{Onset: closeness * sound.Onset, Doubt: closeness * sound.Doubt, Rival: closeness * sound.Rival, Level: sound.Level})
	}
}

// sortSound adds a step's to the gap's counts of each kind.
func (e *Estimator) sortSound(g *gap, step track.Step, weight float32) {
	phone, marks := step.LikeliestPhone(), step.Marks()
	if e.isVowel(phone) {
		g.vowels, g.stressed = g.vowels+weight, g.stressed+weight*chanceFrom(marks.Stress)
	}
	g.starts, g.obstruents = g.starts+weight*chanceFrom(marks.WordStart), g.obstruents+weight*oneIf(e.isObstruent(phone))
	g.echoes += weight * oneIf(phone == g.left || phone == g.right)
}

// fade is a half at reach, and soon nothing beyond it.
func fade(distance, reach float32) float32 {
	ratio := distance / reach
	return 1 / (1 + ratio*ratio*ratio*ratio)
}

// drowningLevel goes by the third loudest word, or the middle one of fewer than five. A bang lends
// its level to one word or two, while an order that trails off has more than that in its loud half.
func (e *Estimator) drowningLevel() float32 {
	var loudest [3]float32
	for _, i := range e.said {
		level := e.words[i].heard.level(0)
		for place := range loudest {
			if level > loudest[place] {
				level, loudest[place] = loudest[place], level
			}
		}
	}
	return max(loudest[min(len(e.said)-1, 4)/2], e.sentence.level-drownsDB) + drownsDB
}

// roomLevel goes by the sound round the sentence's two ends.
func (e *Estimator) roomLevel(budget *bound.Budget) float32 {
	level := e.sentence.level
	if !e.utterance.HasLevels() {
		return level
	}
	for _, edge := range [...]int64{e.words[0].from, e.words[len(e.words)-1].to} {
		level = min(level, e.utterance.Track.Quietest(edge-e.steps(furtherMs), edge+e.steps(furtherMs), e.steps(lullMs)))
		*budget -= bound.Budget(2 * e.steps(furtherMs) / stepsPerWork)
	}
	return level
}

// loudness counts the steps, from one up to another, that are loud enough to be the voice's, and those in which a word would not have been heard.
func (e *Estimator) loudness(from, to int64, budget *bound.Budget) (voiced, drowned float32) {
	if !e.utterance.HasLevels() {
		return 0, 0
	}
	sounds := e.utterance.Track
	to = min(to, from+e.steps(reachMs))
	*budget -= bound.Budget(1 + 2*max(0, to-from)/stepsPerWork)
	s := &e.sentence
	softest := max(s.level-voiceRangeDB, s.roomDB+clearDB)
	return sounds.Louder(from, to, softest, max(s.level-softest, fullyDB)), sounds.Louder(from, to, s.drowningDB, fullyDB)
}

func (e *Estimator) steps(ms int64) int64 { return ms / e.settings.StepMs }
