package accuracy

import (
	"fmt"
	"slices"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
	"github.com/harken-speech/harken/tools/measure/internal/page"
)

const (
	noiseClipSamples = 5 * decoder.SampleRate
	// At most maxNoiseClips are taken from a file, so that one long file does not make the figure.
	maxNoiseClips = 24
)

// A counter says how much of some sound a grammar accepts.
type counter func(*lab.Lab, eval.Setup) (string, error)

type source struct {
	name  string
	count counter
}

func falseAccepts(l *lab.Lab) (page.Table, error) {
	table, err := acceptedOf(l, "Not an order",
		source{"Read sentences", sentences}, source{"The same, with `--continuous`", sentenceScraps},
		source{"Kitchen or six talkers, 5 s clips", noiseAlone(lab.Kitchen, lab.Babble)})
	if err != nil {
		return nil, err
	}
	halves, err := l.Outcomes(lab.Orders.Changed(lab.Halved))
	var wrong eval.Ratio
	for _, half := range halves {
		wrong.Add(half.Result.Status == decoder.Accepted && !eval.IsPartOf(half.Item, &half.Result.Sentence))
	}
	table.Add("An order's first half, with a slot that was not ordered", outOf(wrong))
	return table, err
}

func otherNoise(l *lab.Lab) (page.Table, error) {
	if len(l.Places) == 0 || len(l.Music) == 0 {
		return nil, lab.Needs("--places and --music")
	}
	return acceptedOf(l, "Held-out noise, 5 s clips", source{"Public places", noiseAlone(lab.Places)}, source{"Music", noiseAlone(lab.Music)})
}

func acceptedOf(l *lab.Lab, title string, sources ...source) (page.Table, error) {
	table := page.Table{{title, "Accepted by the coffee grammar", "By the digit grammar"}}
	for _, s := range sources {
		row := []string{s.name}
		for _, grammar := range []lab.Grammar{lab.CoffeeGrammar, lab.DigitGrammar} {
			setup, err := l.Setup(grammar)
			if err != nil {
				return nil, err
			}
			cell, err := s.count(l, setup)
			if err != nil {
				return nil, err
			}
			row = append(row, cell)
		}
		table = append(table, row)
	}
	return table, nil
}

func outOf(r eval.Ratio) string { return fmt.Sprintf("%d of %d", r.Count, r.Of) }

func accepted(setup eval.Setup, recordings []eval.Recording) (share eval.Ratio, _ error) {
	outcomes, err := setup.Decode(recordings)
	for _, outcome := range outcomes {
		share.Add(outcome.Result.Status == decoder.Accepted)
	}
	return share, err
}

func sentences(l *lab.Lab, setup eval.Setup) (string, error) {
	recordings, err := l.Recordings(lab.Speech{Corpus: lab.Offtopic})
	if err != nil {
		return "", err
	}
	share, err := accepted(setup, recordings)
	return outOf(share), err
}

func sentenceScraps(l *lab.Lab, setup eval.Setup) (string, error) {
	recordings, err := l.Recordings(lab.Speech{Corpus: lab.Offtopic})
	if err != nil {
		return "", err
	}
	heard, err := setup.Spot(recordings)
	return fmt.Sprintf("%d in %.0f minutes", heard.FalseWakes, 60*heard.OtherHours), err
}

// noiseAlone takes each clip as one utterance.
func noiseAlone(kinds ...lab.Noise) counter {
	var scored map[*lab.Lab][]eval.Recording
	return func(l *lab.Lab, setup eval.Setup) (string, error) {
		recordings, err := lab.Once(&scored, l, func() ([]eval.Recording, error) { return scoreNoise(l, kinds) })
		if err != nil {
			return "", err
		}
		share, err := accepted(setup, recordings)
		return outOf(share), err
	}
}

func scoreNoise(l *lab.Lab, kinds []lab.Noise) (recordings []eval.Recording, _ error) {
	scorer, err := l.Scorer()
	if err != nil {
		return nil, err
	}
	for _, kind := range kinds {
		noises, err := l.Noises(kind)
		if err != nil {
			return nil, err
		}
		for _, noise := range noises {
			clips := slices.Collect(slices.Chunk(noise.Samples, noiseClipSamples))
			for i := 0; i < min(len(clips), maxNoiseClips); i += l.Every {
				recordings = append(recordings, eval.Clip{Item: &eval.Item{Reject: true}, Samples: clips[i]}.Score(scorer))
			}
		}
	}
	return recordings, nil
}

func (s *settings) unseenSpeech(l *lab.Lab) (page.Table, error) {
	if s.otherSpeech == "" {
		return nil, lab.Needs("--other-speech")
	}
	setup, recordings, err := l.Load(lab.Task{Grammar: lab.CoffeeGrammar, Speech: lab.Speech{Corpus: lab.Given(s.otherSpeech)}})
	if err != nil {
		return nil, err
	}
	share, err := accepted(setup, recordings)
	table := page.Table{{"Held-out speech", "Accepted by the coffee grammar"}}
	table.Add("Sentences in other languages", share)
	return table, err
}

func (s *settings) wakePhrases(l *lab.Lab) (page.Table, error) {
	if s.otherSpeech == "" || len(s.wakeSpeech) == 0 {
		return nil, lab.Needs("--other-speech and --wake-speech")
	}
	table := page.Table{{"Held-out wake phrase", "Missed", "False wakes an hour"}}
	for _, manifest := range s.wakeSpeech {
		said := lab.Speech{Corpus: lab.Given(manifest)}
		clips, err := l.Corpus(said.Corpus)
		if err != nil {
			return nil, err
		}
		if len(clips) == 0 || clips[0].Item.Text == "" || slices.ContainsFunc(clips, func(c eval.Clip) bool { return c.Item.Text != clips[0].Item.Text }) {
			return nil, fmt.Errorf("%s: every line must have the same text, which is the wake phrase", manifest)
		}
		wakes, err := l.Spot(clips[0].Item.Text, said, lab.Given(s.otherSpeech))
		if err != nil {
			return nil, err
		}
		table.Addf("%s\t%s\t%.1f (%d in %.2f hours)", clips[0].Item.Text, wakes.Missed, wakes.FalseWakesPerHour(), wakes.FalseWakes, wakes.OtherHours)
	}
	return table, nil
}
