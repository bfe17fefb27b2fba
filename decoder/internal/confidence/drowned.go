package confidence

import "github.com/harken-speech/harken/decoder/internal/bound"

// A word under a bang leaves no trace, so what remains may fit a shorter order perfectly. Only the level tells.
const (
	// A sound begins to drown a voice at drownsDB over its louder words, and does so fully at fullyDB more.
	drownsDB, fullyDB = 7, 6
	// A word that is hidden within these steps of the sentence, before it and after, would have belonged to it.
	stepsBefore, stepsAfter = 6, 16
)

// drowningLevel goes by the third loudest word, or the middle one of fewer than five. A bang lends
// its level to one word or two, while an order that trails off has more than that in its loud half.
func (e *Estimator) drowningLevel() float32 {
	var loudest [3]float32
	for i := range e.words {
		level := e.words[i].Heard.level(0)
		for place := range loudest {
			if level > loudest[place] {
				level, loudest[place] = loudest[place], level
			}
		}
	}
	return max(loudest[min(len(e.words)-1, 4)/2], e.sentence.Level-drownsDB) + drownsDB
}

// gatherDrowned takes a word and the gap after it.
func (e *Estimator) gatherDrowned(i int, budget *bound.Budget) bool {
	if i == len(e.words) || !e.utterance.HasLevels() {
		return false
	}
	s, w := &e.sentence, &e.words[i]
	count := func(from, to int32) float32 {
		origin := e.reading.Path.Origin
		to = min(to, from+sideSteps)
		*budget -= bound.Budget(1 + max(0, to-from)/stepsPerWork)
		return e.utterance.Track.Louder(origin+int64(from), origin+int64(to), e.gathered.drowningDB, fullyDB)
	}
	if i == 0 {
		e.gathered.drowningDB = e.drowningLevel()
		*budget -= bound.Budget(len(e.words))
		s.DrownedGaps = count(w.from-stepsBefore, w.from)
	}
	next := w.to + stepsAfter
	if !w.Last {
		next = e.words[i+1].from
	}
	s.DrownedWords, s.DrownedGaps = s.DrownedWords+count(w.from, w.to), s.DrownedGaps+count(w.to, next)
	return true
}
