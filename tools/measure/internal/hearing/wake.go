package hearing

import (
	"fmt"

	"github.com/harken-speech/harken/tools/internal/scene"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

func wakeMisses(said lab.Speech) measure {
	return func(l *lab.Lab) (row, error) {
		point, err := l.Spot(lab.WakePhrase, said)
		return row{result: point.Missed.String(), countsErrors: true}, err
	}
}

// wakeMissesAfterTalk puts a read sentence, as loud as the phrase, just before it.
func wakeMissesAfterTalk(l *lab.Lab) (row, error) {
	const gapMs = 50
	sentences, err := l.Corpus(lab.Offtopic)
	if err != nil {
		return row{}, err
	}
	turn := -1
	return wakeMisses(lab.Speech{Corpus: lab.Wake, Change: lab.Each(func(phrase []int16) []int16 {
		turn++
		return scene.Before(phrase, scene.Trim(sentences[turn%len(sentences)].Samples, 0), 0, gapMs)
	})})(l)
}

// falseWakes takes every other corpus: only together do they last an hour.
func falseWakes(l *lab.Lab) (row, error) {
	point, err := l.Spot(lab.WakePhrase, lab.Speech{Corpus: lab.Wake}, lab.Offtopic, lab.AN4, lab.Digits, lab.Coffee)
	return row{result: fmt.Sprintf("%d in %.2f hours", point.FalseWakes, point.OtherHours), countsErrors: true}, err
}
