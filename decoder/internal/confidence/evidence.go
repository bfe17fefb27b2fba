package confidence

// A Sentence is the evidence for a whole path. Costs are those above the free phone loop.
type Sentence struct {
	// OpenMicrophone says that nobody marked the sound as an utterance, so that it is less likely to be one.
	OpenMicrophone bool
	// MayGoOn and Counts are as the path has them.
	MayGoOn, Counts bool
	// Opening is its first words, up to openingPhones.
	Opening      Span
	OpeningHeard Heard
	OpeningSteps float32
	// The words have Phones, last Steps, and cost Mismatch. As any words at all they would cost Rival.
	Phones, Steps, Mismatch, Rival float32
	// Sound is what the words' stretch would cost as noise, and Stray is the cost of other sounds between them.
	Sound, Stray float32
	// Level is the voice's, in dB.
	Level float32
	// These count the steps under a sound far louder than the voice: in its words, and between or just beside them.
	DrownedWords, DrownedGaps float32
	// Sides are before it and after it.
	Sides [2]Side
	// Doubt is how unsure the network was of its phones, on average. It rises with noise.
	Doubt float32
	// Posterior is the meaning's share of the lattice, whose own search lost the path if Missed is near 1.
	Posterior share
	Missed    float32
	NoLattice bool
}

// A Span is the evidence for a slot, and some of that for a word.
type Span struct {
	Phones, Mismatch float32
	Posterior        share
}

// A Word is the evidence for one that is not a filler, and for the gap before it.
type Word struct {
	Span
	Heard Heard
	// Meant is the posterior of the word or of what it means, so that "a" does not lose by "an".
	Meant float32
	// Key says that it is in a slot, or that the sentence has none.
	Key, First, Last bool
	// StrayBeside counts the phones in the gaps on both sides, and MismatchBeside is the worse neighbour's.
	StrayBeside, MismatchBeside float32

	Gap               Heard
	GapCost, GapSteps float32
	// MismatchAcross is that of the gap's two words.
	MismatchAcross float32
	// StepsToNext go from its beginning to the next word's.
	StepsToNext float32

	// from and to are its steps, counted from the path's origin. against and gapAgainst are the odds that each is wrong.
	from, to            int32
	against, gapAgainst float32
}
