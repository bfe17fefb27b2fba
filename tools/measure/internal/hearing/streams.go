package hearing

import (
	"slices"

	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/internal/scene"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

const (
	gapMs = 4000
	// voiceLevel, 35 dB under full scale, leaves room for a sound that is loudDB over it.
	voiceLevel, loudDB = 583, 20
	// The kitchen is always there, roomDB under the voice.
	roomDB = 30

	clatterGapMs, wakeGapMs = 500, 300
	trailingDB, readerDB    = 15, 18
	mainsHz                 = 50
)

// A staging says what befalls a stream of orders.
type staging struct {
	needsWake bool
	// alter, if set, changes each order in turn.
	alter func(order []int16) []int16
	// background, if set, lasts throughout, backgroundDB under the voice.
	background   []int16
	backgroundDB float64
}

func plain(*lab.Lab) (staging, error) { return staging{}, nil }

func clatterBefore(l *lab.Lab) (staging, error) {
	sound, err := l.Clatter()
	return staging{alter: func(order []int16) []int16 { return scene.Before(order, sound, loudDB, clatterGapMs) }}, err
}

func clatterInside(l *lab.Lab) (staging, error) {
	sound, err := l.Clatter()
	return staging{alter: func(order []int16) []int16 { return scene.Inside(order, sound, loudDB) }}, err
}

func mainsBuzz(*lab.Lab) (staging, error) { return staging{background: scene.Buzz(mainsHz)}, nil }

func shoutedWake(l *lab.Lab) (staging, error) {
	phrases, err := l.Corpus(lab.Wake)
	turn := -1
	return staging{needsWake: true, alter: func(order []int16) []int16 {
		turn++
		return scene.Before(order, scene.Trim(phrases[turn%len(phrases)].Samples, 0), loudDB, wakeGapMs)
	}}, err
}

func trailingOff(*lab.Lab) (staging, error) {
	return staging{alter: func(order []int16) []int16 { return scene.TrailOff(order, trailingDB) }}, nil
}

func faintReader(l *lab.Lab) (staging, error) {
	sentences, err := l.Corpus(lab.Offtopic)
	var reading [][]int16
	for _, sentence := range sentences {
		reading = append(reading, scene.AtLevel(sentence.Samples, voiceLevel))
	}
	return staging{background: slices.Concat(reading...), backgroundDB: readerDB}, err
}

func (s staging) stream(l *lab.Lab) (*scene.Stream, error) {
	orders, err := l.Corpus(lab.Coffee)
	if err != nil {
		return nil, err
	}
	kitchen, err := l.Sound(lab.Kitchen)
	if err != nil {
		return nil, err
	}
	stream := scene.Join(lab.Each(func(order []int16) []int16 {
		if order = scene.AtLevel(scene.Trim(order, marginMs), voiceLevel); s.alter != nil {
			return s.alter(order)
		}
		return order
	}).Apply(orders), gapMs, gapMs)
	stream.Underlay(kitchen, voiceLevel*scene.Gain(-roomDB))
	stream.Underlay(s.background, voiceLevel*scene.Gain(-s.backgroundDB))
	return stream, nil
}

func (s staging) listen(l *lab.Lab) ([]eval.Outcome, error) {
	grammar := lab.CoffeeGrammar
	if s.needsWake {
		grammar = lab.WakeGrammar
	}
	stream, err := s.stream(l)
	if err != nil {
		return nil, err
	}
	return l.Listen(grammar, stream)
}

func streamed(stage func(*lab.Lab) (staging, error)) measure {
	return func(l *lab.Lab) (row, error) {
		s, err := stage(l)
		if err != nil {
			return row{}, err
		}
		outcomes, err := s.listen(l)
		if err != nil {
			return row{}, err
		}
		return exactRow(outcomes), nil
	}
}
