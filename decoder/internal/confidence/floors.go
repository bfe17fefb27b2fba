package confidence

import "github.com/harken-speech/harken/decoder/internal/segment"

// Some mistakes leave a perfect fit, or are too grave to leave to what a fit happens to learn. These limits on hazards hold for any weights.

// atLeast raises a part's hazard, and the sentence's with it.
func (e *Estimator) atLeast(part *hazards, way int, least float32) {
	more := max(0, least-part.total())
	part[way], e.all[way] = part[way]+more, e.all[way]+more
}

// passFiller keeps the promise that fillers may be said. One that was heard exactly may lower a confidence, but a few cannot refuse a sentence.
func (e *Estimator) passFiller(w *word) {
	const mostIfExact = 0.35
	kept := min(1, (mostIfExact+w.fit.cost)/w.hazards.total())
	for way, hazard := range w.hazards {
		w.hazards[way], e.all[way] = kept*hazard, max(0, e.all[way]-(1-kept)*hazard)
	}
}

// wordHazard is that of clear speech in the customer's voice. One phone may be a breath, but two may be a "no", and are refused.
// Where the words are counted, as in a code, people pause between them, so speech counts from further off.
func (g *gap) wordHazard(counted bool) float32 {
	const steepness, mostPhones = 3, 2
	phones := g.close + oneIf(counted)*(g.far-g.close)/2
	beyondOne := max(0, min(phones, mostPhones)-1)
	return steepness * beyondOne * beyondOne
}

// hiddenHazard is that of a word under a bang, which leaves no trace. A gap that is drowned for a word's length is not sure.
func (g *gap) hiddenHazard() float32 {
	const wordSteps = 7
	hidden := min(g.drowned/wordSteps, 1.2)
	return -log(DoubtfulBelow) * hidden * hidden
}

// unheardHazard is that of a sentence which the search has made out of a murmur, such as what is left of an echo.
// Even in loud noise, the network gives a spoken sentence's phones more than leastShare of their probability.
// No murmur adds up to enoughPhones, so a long sentence needs no more.
func (f *fit) unheardHazard() float32 {
	const leastShare, enoughPhones = 0.28, 6
	return max(0, min(leastShare*f.phones, enoughPhones)-f.heard)
}

// pauseHazard is that of noise holding an order open until the next began, since a menu's sentence can always go on.
// The noise may have been taken for an "and", so the pauses on both sides of a word that fills no slot count as one.
func (e *Estimator) pauseHazard(i int) float32 {
	const longestMs, confidence = 2000, 0.75
	if !e.scene.free || i == 0 || i == len(e.words) {
		return 0
	}
	before := &e.words[i-1]
	return -log(confidence) * oneIf(e.words[i].gap.ms+oneIf(!before.key)*before.gap.ms >= longestMs)
}

// ofFreeSpeech doubles a small doubt. The weights learn menus from synthetic voices, whose mistakes show more plainly than people's.
// A large doubt hardly grows, so that an order is confirmed more often, and not refused.
func ofFreeSpeech(confidence float32) float32 {
	const least = 0.9
	return confidence * max(confidence, least)
}

// blendHazard is that of a word's last phone being the beginning of the next word, or being lost in it: "forty nights" and
// "fourteen nights" are heard as each other. The lattice's odds are worth less, the more alike the two phones are.
func (e *Estimator) blendHazard(i int) float32 {
	// Phones whose confusion has the surprise unlike are not alike at all. Where they are the same, leastPower of the odds is left.
	const unlike, leastPower = 7, 0.3
	w := &e.words[i]
	if !w.key && !e.scene.slotless || e.scene.noLattice || i+1 == len(e.words) {
		return 0
	}
	next, power := &e.words[i+1], float32(1)
	for _, phone := range [...]uint8{w.blend.more, w.blend.less} {
		if phone != segment.Blank {
			power = min(power, e.weights.surprises[next.firstPhone][phone]/unlike)
		}
	}
	if power == 1 || next.firstPhone == segment.Blank || next.gap.ms >= leastGapMs {
		return 0
	}
	return -log(sharpened(w.meant.broad, max(power, leastPower)))
}
