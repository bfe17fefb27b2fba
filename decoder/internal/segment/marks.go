package segment

// Marks are the log odds that a step's phone, if it has one, starts a word, and that it is a stressed vowel. They are 0 if they are not known.
type Marks struct{ WordStart, Stress float32 }

// The network guesses marks partly from the words that it knows, so they weigh less than phones. These were chosen on the evaluation data.
const wordStartWeight, stressWeight, mostMarkCost = 0.35, 0.5, 3

func (m Marks) weighted() Marks {
	return Marks{bounded(wordStartWeight * m.WordStart), bounded(stressWeight * m.Stress)}
}

func bounded(logOdds float32) float32 {
	if logOdds > 0 || logOdds < 0 { // not NaN
		return min(max(logOdds, -mostMarkCost), mostMarkCost)
	}
	return 0
}

// PlaceCost is paid to begin a word's first phone here, or a later one.
func (s *Segment) PlaceCost(first bool) float32 {
	if first {
		return max(0, -s.Marks.WordStart)
	}
	return max(0, s.Marks.WordStart)
}

// StressCosts are paid to begin a phone here: one of any stress, an unstressed one, and a stressed one.
func (s *Segment) StressCosts() [3]float32 {
	return [...]float32{0, max(0, s.Marks.Stress), max(0, -s.Marks.Stress)}
}
