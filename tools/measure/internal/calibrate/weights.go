//go:build calibrate

package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/measure/internal/cases"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

// A study gathers the examples of each set of weights.
type study struct {
	*cases.Bench
	spoken, faults, dictated, wake, value []example
	// doubted are faults only as far as the weights of spoken let them pass.
	doubted []example
}

// withoutLattice is the weight of a case that is heard again with --graph-method none.
const withoutLattice = 0.2

func fitWeights(l *lab.Lab, foreign string) (map[string]map[string]float32, error) {
	s := &study{Bench: &cases.Bench{Lab: l}}
	for _, lesson := range lessons(foreign) {
		for i, sound := range lesson.sounds {
			for _, hearer := range lesson.hearers {
				c := cases.Case{Sound: sound, Grammars: hearer}
				if err := s.learn(lesson, c, ""); err != nil {
					return nil, err
				}
				if i > 0 || lesson.kind == other {
					continue
				}
				if err := s.learn(lesson, c, "none"); err != nil {
					return nil, err
				}
			}
		}
	}
	if err := s.learnToWake(foreign); err != nil {
		return nil, err
	}
	weights, spoken := map[string]map[string]float32{}, fit(s.spoken)
	for _, e := range s.doubted {
		if e.weight /= 1 + spoken.against(named(e.chances, "spoken"), nil); e.weight > 1e-3 {
			s.faults = append(s.faults, example{faultsOf(e.chances), false, e.weight})
		}
	}
	for _, f := range []*fitter{spoken, fit(s.faults), fit(s.dictated), fit(s.wake), fit(s.value)} {
		f.name(weights)
	}
	return weights, nil
}

func named(all []decoder.Terms, names ...string) []decoder.Terms {
	return slices.DeleteFunc(slices.Clone(all), func(t decoder.Terms) bool { return !slices.Contains(names, t.Chance.String()) })
}

func faultsOf(all []decoder.Terms) []decoder.Terms {
	return named(all, "key_word", "other_word", "said", "opening", "gap", "before", "after", "drowned", "chosen")
}

// hear rejects nothing, and gives each result its terms as its Note.
func (s *study) hear(c cases.Case, method string) ([]cases.Hearing, error) {
	options := decoder.Options{Sensitivity: 1, Graph: decoder.GraphOptions{Method: method}}
	return s.Hear(c, cases.Fitted, cases.Listener{Options: options, Prepare: func(d *decoder.Decoder) func() any {
		var seen []decoder.Terms
		d.Witness(func(t decoder.Terms) { seen = append(seen, t) })
		return func() (note any) {
			note, seen = seen, nil
			return note
		}
	}})
}

func termsOf(r cases.Result) []decoder.Terms {
	terms, _ := r.Note.([]decoder.Terms)
	return terms
}

func (s *study) learn(l lesson, c cases.Case, method string) error {
	hearings, err := s.hear(c, method)
	if method != "" {
		l.weight *= withoutLattice
	}
	if l.kind == other && c.Sound.Streamed {
		l.weight *= streamWeight
	}
	for _, h := range hearings {
		for _, r := range h.Results {
			if r.Status == decoder.Accepted {
				s.add(l, h.Item, r)
			}
		}
	}
	return err
}

func (s *study) add(l lesson, item *eval.Item, r cases.Result) {
	terms, right := termsOf(r), l.kind == good && eval.Judge(item, r.Result).Exact
	spoken, dictated := named(terms, "spoken"), named(terms, "dictated")
	switch {
	case l.kind == other || r.Stray:
		if s.spoken = append(s.spoken, example{spoken, false, l.weight}); len(dictated) == 0 {
			s.doubted = append(s.doubted, example{terms, false, l.weight})
		}
	case len(dictated) > 0:
		s.spoken, s.dictated = append(s.spoken, example{spoken, true, l.weight}), append(s.dictated, example{dictated, right, l.weight})
	case right:
		s.spoken, s.faults = append(s.spoken, example{spoken, true, l.weight}), append(s.faults, example{faultsOf(terms), true, l.weight})
	case l.kind != partly || !eval.IsPartOf(item, &r.Sentence):
		s.doubted = append(s.doubted, example{terms, false, l.weight})
	}
	if l.kind == good && !r.Stray && item.Intent != "" {
		for i, value := range named(terms, "value") {
			slot := r.Slots[i]
			s.value = append(s.value, example{of(value), item.Slots[slot.Name].Equal(eval.Values{string(slot.Value)}), l.weight})
		}
	}
}

// wakePhrases stand for those that users choose. The first few are said in the corpora.
var wakePhrases = []string{"computer", "cappuccino", "espresso", "brown sugar", "medium roast", "sweetener",
	"hello kiosk", "hey harken", "okay robot", "wake up", "excuse me"}

// wakeWeight sets how often a wake phrase is taken to be said, against the hours of other speech.
const wakeWeight = 0.15

// midSpeechShare of wake phrases are taken to follow speech with no pause. Nearly all of those in the orders do.
const midSpeechShare = 0.15

func (s *study) learnToWake(foreign string) error {
	sounds := of(cases.Orders, cases.Orders.In(lab.Kitchen, 6), cases.Orders.In(lab.Babble, 12), cases.Orders.In(lab.Babble, 21), cases.AN4, cases.Digits,
		cases.Computer, cases.Computer.In(lab.Kitchen, 9), cases.Computer.In(lab.Babble, 12), cases.Offtopic, cases.Backwards, cases.Offtopic.In(lab.Babble, 12),
		cases.Silence.In(lab.Kitchen, 0), cases.Silence.In(lab.Babble, 0))
	if foreign != "" {
		sounds = append(sounds, cases.Manifest(foreign))
	}
	for _, sound := range sounds {
		for _, phrase := range wakePhrases {
			hearings, err := s.hear(cases.Case{Sound: sound.Stream(), Grammars: cases.All(lab.Grammar{File: lab.DigitGrammar.File, Wake: phrase})}, "")
			if err != nil {
				return err
			}
			for _, h := range hearings {
				s.addWakes(h, !strings.HasPrefix(sound.Name, cases.Silence.Name) && strings.Contains(fmt.Sprint(h.Item.Text, h.Item.Slots), phrase))
			}
		}
	}
	return nil
}

// addWakes counts only the likeliest find where the phrase was said.
func (s *study) addWakes(h cases.Hearing, said bool) {
	finds := slices.DeleteFunc(h.Results, func(r cases.Result) bool { return r.Status != decoder.Accepted || said && r.Stray })
	if said && len(finds) > 0 {
		best := slices.MaxFunc(finds, func(a, b cases.Result) int { return cmp.Compare(a.Confidence, b.Confidence) })
		terms := named(termsOf(best), "wake")
		if h.Item.Text == lab.WakePhrase {
			s.wake = append(s.wake, example{terms, true, wakeWeight})
		} else {
			s.wake = append(s.wake, example{terms, true, wakeWeight * midSpeechShare}, example{afterAPause(terms), true, wakeWeight * (1 - midSpeechShare)})
		}
		return
	}
	for _, r := range finds {
		s.wake = append(s.wake, example{named(termsOf(r), "wake"), false, 1})
	}
}

// afterAPause returns the terms that a wake phrase would have with no speech before it.
func afterAPause(all []decoder.Terms) []decoder.Terms {
	all = slices.Clone(all)
	for i := range all {
		for place, name := range all[i].Chance.TermNames() {
			if strings.HasSuffix(name, "_before") {
				all[i].Values[place] = 0
			}
		}
	}
	return all
}

func calibrated(l *lab.Lab, file []byte, foreign string) ([]byte, error) {
	weights, err := fitWeights(l, foreign)
	if err != nil {
		return nil, err
	}
	lateMs, err := lateness(l)
	if err != nil {
		return nil, err
	}
	return decoder.Calibrated(file, weights, lateMs)
}
