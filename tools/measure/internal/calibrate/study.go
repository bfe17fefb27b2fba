//go:build calibrate

package calibrate

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/compile"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/internal/language"
	"github.com/harken-speech/harken/tools/internal/language/english"
	"github.com/harken-speech/harken/tools/internal/scene"
	"github.com/harken-speech/harken/tools/internal/textfile"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

// An estimator is as a model file has it.
type estimator = map[string]map[string][]float32

// A study is one calibration. Its chance is seeded, so the same inputs give the same weights.
type study struct {
	model  []byte
	pupil  *decoder.Pupil
	scorer *decoder.Scorer
	// lab has the scratch files and the synthesisers, and no data.
	lab      *lab.Lab
	random   *rand.Rand
	language *language.Pack
	// loose is a grammar that has the language's talk.
	loose *bundle.Grammar
	seen  witness
	// takes is how many are to be played.
	takes int
	// worker keeps its scratch files apart from those of other copies.
	worker int
}

// material is all that needs the network, and so is worth keeping.
type material struct {
	Takes []take
	// Menus are the tables that takes are said to.
	Menus     []string
	Surprises map[string][]float32
	// LagMs is how late the network marks a word's beginning.
	LagMs int
}

func (s Settings) calibrated(file []byte, cache string, log io.Writer) (_ []byte, err error) {
	st, err := newStudy(file)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, st.lab.Close()) }()
	m, err := st.cached(s, cache)
	if err != nil {
		return nil, err
	}
	examples, err := st.tryAll(m)
	if err != nil {
		return nil, err
	}
	fitted := fit(examples)
	fitted.sharpen()
	fitted.report(log, examples)
	weights := fitted.named()
	weights[decoder.SurprisesName] = m.Surprises
	return decoder.Calibrated(file, weights, m.LagMs)
}

func newStudy(file []byte) (_ *study, err error) {
	// What an earlier calibration wrote must not steer this one.
	st := &study{model: file}
	err = st.teach(estimator{}, 0)
	if err == nil {
		st.scorer, err = decoder.NewScorer(&bundle.Bundle{Model: st.model})
	}
	if err == nil {
		st.lab, err = lab.New(lab.Settings{Data: ".", Every: 1})
	}
	if err == nil {
		st.language, err = english.Pack()
	}
	if err == nil {
		st.loose, err = st.compileLoose()
	}
	return st, err
}

// teach gives the model that is listened with some weights, and more lag.
func (st *study) teach(weights estimator, moreLagMs int) (err error) {
	st.model, err = decoder.Calibrated(st.model, weights, moreLagMs)
	if err == nil {
		st.pupil, err = decoder.NewPupil(st.model)
	}
	return err
}

func (st *study) seed(stage uint64) { st.random = rand.New(rand.NewPCG(1, stage)) }

func (st *study) chance(p float64) bool { return st.random.Float64() < p }

func (st *study) between(least, most float64) float64 {
	return least + (most-least)*st.random.Float64()
}

func oneOf[T any](st *study, items ...T) T { return items[st.random.IntN(len(items))] }

// byShare draws an index as often as its share of the shares.
func (st *study) byShare(shares ...float64) int {
	var total float64
	for _, share := range shares {
		total += share
	}
	left, last := total*st.random.Float64(), 0
	for i, share := range shares {
		if share > 0 && left >= 0 {
			left, last = left-share, i
		}
	}
	return last
}

// cached keeps the material under the settings and what the network makes of a buzz.
func (st *study) cached(s Settings, cache string) (*material, error) {
	if cache == "" {
		return st.gather(s)
	}
	const buzzHz = 120
	key := sha256.Sum256(fmt.Append(nil, sayings, s.speech, s.commands, s.otherLanguages, s.noises, s.takes, eval.Hear(st.scorer, scene.Buzz(buzzHz))))
	path, m := filepath.Join(cache, fmt.Sprintf("%x.takes", key[:12])), new(material)
	if kept, err := os.ReadFile(path); err == nil && gob.NewDecoder(bytes.NewReader(kept)).Decode(m) == nil {
		return m, nil
	}
	m, err := st.gather(s)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	if err := errors.Join(gob.NewEncoder(&packed).Encode(m), os.MkdirAll(cache, 0o750)); err != nil {
		return nil, err
	}
	return m, textfile.WriteAtomic(path, packed.Bytes())
}

func (st *study) gather(s Settings) (*material, error) {
	st.seed(1)
	st.takes = s.takes
	c, err := st.readCorpus(s.speech, s.commands, s.otherLanguages)
	if err != nil {
		return nil, err
	}
	takes, err := st.record(c, s.noises, s.takes)
	return &material{takes, c.menus, c.mistakes.surprises(st.scorer.Format().Phones), c.lagMs()}, err
}

func (st *study) compile(g *grammar) (*bundle.Bundle, *compile.Report, error) {
	path := st.lab.Scratch(fmt.Sprint("made", st.worker, g.extension))
	if err := os.WriteFile(path, []byte(g.text), 0o600); err != nil {
		return nil, nil, err
	}
	options := compile.Options{Wake: g.wake}
	if g.filler != "" {
		options.Fillers = append(slices.Clone(st.language.Fillers), g.filler)
	}
	compiled, report, err := compile.Files([]string{path}, options)
	if err != nil {
		return nil, nil, fmt.Errorf("%w, in the grammar made for it:\n%s", err, g.text)
	}
	if g.loose {
		// The language's talk takes far longer to compile than the grammar does.
		own, plain := &compiled.Grammars[0], len(st.loose.PlainFillers())
		own.Talk, own.Fillers, own.FillerCues = st.loose.Talk, slices.Concat(own.Fillers, st.loose.Fillers[plain:]), slices.Concat(own.FillerCues, st.loose.FillerCues[plain:])
	}
	return compiled, report, nil
}

func (st *study) compileLoose() (*bundle.Grammar, error) {
	path := st.lab.Scratch("loose.gram")
	if err := os.WriteFile(path, []byte(jsgf("go").text), 0o600); err != nil {
		return nil, err
	}
	compiled, _, err := compile.Files([]string{path}, compile.Options{Loose: true})
	if err != nil {
		return nil, err
	}
	return &compiled.Grammars[0], nil
}

// listener makes a decoder that refuses nothing, and shows its evidence to st.seen.
func (st *study) listener(compiled *bundle.Bundle, options decoder.Options) (*decoder.Decoder, error) {
	options.Sensitivity, st.seen = 1, witness{}
	// A wake phrase's grammar comes last.
	return st.pupil.New(compiled, options, compiled.Grammars[len(compiled.Grammars)-1].Name, &st.seen)
}
