package eval

import (
	"slices"

	"github.com/harken-speech/harken/decoder"
)

// FollowUpMs is how long Listen stays awake: short enough that each order of a stream needs its own wake phrase.
const FollowUpMs = 1500

const frameMs = 10

// Listen returns the results that harkend would send for a stream. If the bundle has a wake phrase,
// it hears commands only after that, until FollowUpMs have passed since the phrase or an accepted command.
func (s Setup) Listen(heard Heard) (results []*decoder.Result, err error) {
	s.Options.Continuous = true
	recogniser, err := s.NewDecoder()
	if err != nil {
		return nil, err
	}
	commands, wake := slices.Clone(recogniser.Grammars()), Setup{Bundle: s.Bundle}.ForWaking().Grammars
	if len(wake) == 0 || slices.Contains(commands, wake[0]) {
		return RecogniseScores(recogniser, heard)
	}
	use := func(grammars []string) { _ = recogniser.UseAll(grammars...) } // each name came from the bundle
	use(wake)
	awakeMs, stepMs := 0, frameMs*recogniser.Format().StepFrames
	err = listen(recogniser, heard, func(result *decoder.Result) {
		if result.Grammar != wake[0] {
			results = append(results, Keep(result))
		}
		if result.Status == decoder.Accepted {
			awakeMs = FollowUpMs
			use(commands)
		}
	}, func() {
		if awakeMs -= stepMs; awakeMs <= 0 && !recogniser.InUtterance() {
			use(wake)
		}
	})
	return results, err
}
