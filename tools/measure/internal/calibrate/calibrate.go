// Package calibrate fits the estimator of the decoder's confidences, and writes it into a model file.
//
// Transcribed speech (corpus.go) and synthetic (sayings.go) is cut into phrases, which are played in many rooms (takes.go) to grammars that are made
// for them (grammars.go) and then damaged (flaws.go). Each result is held against what was said (trials.go, labels.go),
// and the networks are fitted to that (fit.go). The decoder shows its evidence only under the build tag calibrate.
package calibrate

import (
	"cmp"
	"errors"
	"io"
	"os"

	"github.com/spf13/pflag"

	"github.com/harken-speech/harken/tools/internal/textfile"
)

// Settings are the subcommand's flags.
type Settings struct {
	speech, commands, otherLanguages, noises []string
	takes                                    int
	output                                   string
}

// usualTakes are enough for the weights to settle.
const usualTakes = 14000

// AddFlags also sets the defaults.
func (s *Settings) AddFlags(flags *pflag.FlagSet) {
	flags.StringSliceVar(&s.speech, "speech", nil, "`FOLDERS` with manifests of transcribed speech that the model was not trained on")
	flags.StringSliceVar(&s.commands, "commands", nil, "`FOLDERS` of the same, whose speech is like a customer's and so has a share of its own")
	flags.StringSliceVar(&s.otherLanguages, "other-languages", nil, "`FOLDERS` of speech that no English grammar should accept")
	flags.StringSliceVar(&s.noises, "noise", nil, "`FOLDERS` or files of noise and music; each is used as often as any other")
	flags.IntVar(&s.takes, "takes", usualTakes, "play `N` phrases, each to several grammars")
	flags.StringVarP(&s.output, "output", "o", "", "model `FILE` to write (default: --model itself)")
}

// Run fits the estimator for a model file, and writes it. cache is a folder for the network's scores, or empty.
func (s Settings) Run(model, cache string, log io.Writer) error {
	switch {
	case model == "":
		return errors.New("give --model, the file to calibrate")
	case len(s.speech) == 0 || len(s.noises) == 0:
		return errors.New("give --speech and --noise; docs/confidence.md says what they are")
	case s.takes < 1:
		return errors.New("--takes must be at least 1")
	case s.output == "" && s.takes < usualTakes:
		return errors.New("weights from so few takes must not be shipped: give --output with --takes")
	}
	file, err := os.ReadFile(model)
	if err == nil {
		file, err = s.calibrated(file, cache, log)
	}
	if err != nil {
		return err
	}
	return textfile.WriteAtomic(cmp.Or(s.output, model), file)
}
