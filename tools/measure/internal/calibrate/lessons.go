//go:build calibrate

package calibrate

import (
	"github.com/harken-speech/harken/tools/measure/internal/cases"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

// A kind says what a case's results ought to be.
type kind int

const (
	good   kind = iota // right if they are the label
	partly             // not wrong if they are a part of the label
	faulty             // near a sentence of the grammar, and wrong
	other              // nothing like one
)

// A lesson's weight says how often a kiosk is taken to meet each of its clips, against 1 for a clean order.
type lesson struct {
	kind    kind
	weight  float64
	sounds  []cases.Sound
	hearers []cases.Grammars
}

// At noiseAlone dB, nothing of the speech is left.
const noiseAlone = -60

// The weights of the kinds of trouble.
const (
	offMenuWeight, extraWeight, fragmentWeight = 0.6, 1.5, 3
	// The commands of other grammars count least: they are said straight at the kiosk, and some are all but the same words.
	otherCommandWeight, talkWeight, noiseWeight = 0.1, 0.5, 2
	// An open microphone hears streamWeight times more of other sound than one behind a button.
	streamWeight = 3
)

func both(sounds ...cases.Sound) (all []cases.Sound) {
	for _, sound := range sounds {
		all = append(all, sound, sound.Stream())
	}
	return all
}

func of[T any](items ...T) []T { return items }

// lessons have grammars that are long, short and looping, so that the weights suit whatever a user writes.
func lessons(foreign string) []lesson {
	orders, kitchen, babble := cases.Orders, lab.Kitchen, lab.Babble
	noisyOrders, noisyAN4, five := orders.In(kitchen, 12), cases.AN4.In(kitchen, 12), cases.Spliced(5)
	code := func(digits int) cases.Grammars { return cases.All(cases.Code(digits)) }
	talk := of(cases.Offtopic, cases.Backwards, cases.Offtopic.In(babble, 12))
	if foreign != "" {
		talk = append(talk, cases.Manifest(foreign))
	}
	return []lesson{
		{good, 6, both(orders), of(cases.Coffee)},
		{good, 1, both(noisyOrders, orders.In(kitchen, 6), orders.In(babble, 12), orders.In(babble, 21)), of(cases.Coffee)},
		{good, 1, of(orders.In(babble, 6), cases.InHall, cases.Hurried, cases.Pairs, cases.OverReader(orders, 18), cases.OverReader(orders, 25),
			cases.TrailingOff, cases.Clattered), of(cases.Coffee)},
		{good, 2, of(cases.Knocked), of(cases.Coffee)},
		{good, 1, both(cases.Digits, cases.Digits.In(kitchen, 9), cases.Digits.In(babble, 12)), of(cases.Digit)},
		{good, 0.5, both(five, five.In(kitchen, 12)), of(code(5), cases.AnyDigits)},
		{good, 1, both(cases.Computer, cases.Computer.In(kitchen, 9), cases.Computer.In(babble, 12)), of(cases.Menu)},
		{good, 1, both(cases.AN4, noisyAN4), of(cases.Phrases, cases.Commands(cases.NoFlaw))},
		{good, 1, both(cases.Spelled, cases.Spelled.In(kitchen, 12)), of(cases.AnyLetters)},
		{good, 0.5, of(cases.AN4, noisyAN4), of(cases.Loop, cases.All(lab.Unigram))},

		{faulty, offMenuWeight, both(orders), of(cases.OffMenu)},
		{faulty, offMenuWeight / 3.0, of(orders.Stream(), noisyOrders), of(cases.OffMenuOptions)},
		{faulty, offMenuWeight / 2.0, of(noisyOrders, noisyOrders.Stream(), orders.In(babble, 21)), of(cases.OffMenu)},
		{faulty, offMenuWeight / 4.0, both(cases.Digits), of(cases.LeavingOut(lab.DigitGrammar, "zero one two three four five six seven eight nine", ""))},
		{faulty, offMenuWeight, of(cases.AN4, cases.AN4.Stream(), noisyAN4), of(cases.Commands(cases.LacksValue), cases.Commands(cases.LacksOtherWord))},
		{faulty, 1.5 * offMenuWeight, of(cases.AN4, cases.AN4.Stream(), cases.Digits.Stream()), of(cases.Commands(cases.HasNearValue))},
		{faulty, extraWeight / 2.0, of(orders, orders.Stream(), noisyOrders), of(cases.NoAsking, cases.NoExtras)},
		{faulty, extraWeight / 2.0, both(cases.AN4), of(cases.Commands(cases.LacksFirstWord), cases.Commands(cases.LacksLastWord))},
		{faulty, 1.5 * extraWeight, both(five), of(code(4))},
		{faulty, 3 * fragmentWeight, both(cases.SecondHalves), of(cases.Coffee)},
		{faulty, fragmentWeight, both(cases.Spliced(3)), of(code(5), code(4))},
		{faulty, fragmentWeight / 8.0, both(cases.AN4), of(cases.Commands(cases.HasMoreWords))},
		{partly, fragmentWeight / 4.0, of(cases.FirstHalves, cases.BrokenOff(orders, 0.35), cases.BrokenOff(orders, 0.65).Stream(), cases.BrokenOff(orders, 0.8)), of(cases.Coffee)},

		{other, otherCommandWeight, both(orders, cases.Computer), of(cases.Digit)},
		{other, otherCommandWeight, both(orders, cases.Digits, cases.AN4), of(cases.Menu)},
		{other, otherCommandWeight, both(cases.Computer, cases.AN4), of(cases.Coffee)},
		{other, talkWeight, both(talk...), of(cases.Coffee, cases.Digit, cases.Menu, cases.Phrases, cases.AnyDigits, cases.AnyLetters)},
		{other, noiseWeight, noises(), of(cases.Coffee, cases.Digit, cases.Menu, cases.AnyDigits, cases.AnyLetters)},
		{other, noiseWeight, noises()[:1], of(cases.All(lab.Unigram))},
	}
}

func noises() []cases.Sound {
	return of(cases.AN4.In(lab.Kitchen, noiseAlone), cases.AN4.In(lab.Babble, noiseAlone), cases.Silence.In(lab.Kitchen, 0).Stream(), cases.Silence.In(lab.Babble, 0).Stream())
}
