package confidence

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/endpoint"
	"github.com/harken-speech/harken/decoder/internal/meaning"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

const (
	// These stand in for what is too old to be known: the rival's cost of a phone, and an n-gram's of a word.
	usualRivalCost, usualWordCost = 3, 3
	// A weak phone is looked for up to slackMs beyond where the search put a word.
	slackMs = 60
	// A word that is hidden within these times of the sentence, before it and after, would have belonged to it.
	hiddenBeforeMs, hiddenAfterMs = 180, 480
	// Levels are looked at up to furtherMs from the sentence.
	furtherMs = 900
	// Two words that are less than leastGapMs apart, with no sound between them, have no gap.
	leastGapMs = 120
)

// A word is the evidence for one of a path, or for a filler, and for the gap before it.
type word struct {
	// from and to are its steps of the stream.
	from, to int64
	fit      fit
	heard    heard
	// voiced counts its steps that are about as loud as speech, and drowned those under a sound far louder.
	voiced, drowned float32
	// earlier adds up the words before it, and run is the largest excess of any words that end with it.
	earlier struct{ phones, heard, excess float32 }
	run     float32
	// posterior is the word's, and meant that of what it means, so that "a" does not lose by "an".
	posterior, meant share
	// key says that it fills a slot, and implied that no other word can follow the one before it, as with "ounce".
	key, implied, filler bool
	// firstPhone and lastPhone are the blank if the word could not be aligned.
	firstPhone, lastPhone uint8
	blend                 blend
	gap                   gap

	hazards hazards
}

// A sentence is the evidence for all of a path's words together, without its fillers.
type sentence struct {
	fit   fit
	heard heard
	// worstWord is the largest surprise for a word's length, and leastHeard the smallest share of a word's phones that was.
	worstWord, leastHeard float32
	// ms is the time that the words take, and stray counts the phones between them.
	ms, stray, drowned float32
	// These are the largest excess of any run of words, of one that opens the sentence, and of one that ends with its latest word.
	worstRun, openingRun, run float32
	// lead is the fit of the words that open it, up to leadEnd. The search makes them up for a fragment.
	lead    fit
	leadEnd int
	// level is the voice's, roomDB that of the sound under it, and drowningDB that over which a sound hides it.
	level, roomDB, drowningDB float32
	after                     gap

	// other is the hazard that the sound was nothing like a sentence of the grammar.
	other float32
}

// A gathering is how far the alignment of one word has come.
type gathering struct {
	begun bool
	// from and to are the steps to align with. next is the word's record to try, or 1 once a filler has been.
	from, to int64
	next     uint32
	best     alignment
}

// saidIn returns the places in e.words of a slot's words.
func (e *Estimator) saidIn(slot meaning.Slot) []int32 {
	end := max(0, min(slot.Last+1, len(e.said)))
	return e.said[min(max(0, slot.First), end):end]
}

// placeWords gives each its steps. The network may mark a word's last phone twice.
func (e *Estimator) placeWords(budget *bound.Budget) {
	path := e.reading.Path
	*budget -= bound.Budget(2 * len(path.Words))
	for i, found := range path.Words {
		end := found.Last + endpoint.PhoneSteps
		if i+1 < len(path.Words) {
			end = min(end, path.Words[i+1].First)
		}
		e.words = append(e.words, word{from: path.Origin + int64(found.First), to: path.Origin + int64(end), filler: found.Token == bundle.None})
		if found.Token == bundle.None {
			continue
		}
		if len(e.said) > 0 {
			e.words[i].implied = !e.vocabularies[path.Grammar].branches[path.Words[e.said[len(e.said)-1]].Token]
		}
		e.said = append(e.said, int32(i))
	}
}

// alignWord tries one pronunciation at a call, until every word has its fit.
func (e *Estimator) alignWord(_ int, budget *bound.Budget) bool {
	g, i := &e.gathered, e.aligned
	if i == len(e.words) {
		return false
	}
	if !g.begun {
		e.beginAligning(i)
	}
	found, w := e.reading.Path.Words[i], &e.words[i]
	phones, blend := e.nextPronunciation(w.filler)
	*budget--
	switch steps := g.to - g.from; {
	case phones == nil && g.best.phones != nil:
		w.fit, w.firstPhone = e.fitOf(&g.best, g.from, g.to, budget), g.best.phones[0]
		w.lastPhone = g.best.phones[len(g.best.phones)-1]
	case phones == nil:
		paid := found.After - found.Before - usualWordCost*oneIf(w.filler || e.reading.Path.Grammar.NGram != nil)
		w.fit = coarseFit(float32(max(1, found.Phones)), max(0, paid))
	case len(phones) == int(found.Phones) && int64(len(phones)) <= steps && len(phones) <= mostAlignedPhones && steps <= mostAlignedSteps:
		if a := align(e.utterance.Track, g.from, g.to, phones, budget); g.best.phones == nil || a.cost < g.best.cost {
			g.best, w.blend = a, blend
		}
	}
	if phones == nil {
		*g, e.aligned = gathering{}, i+1
	}
	return true
}

// beginAligning widens a word over the blanks beside it.
func (e *Estimator) beginAligning(i int) {
	g, w, path, sounds := &e.gathered, &e.words[i], e.reading.Path, e.utterance.Track
	g.begun = true
	if !w.filler {
		if spelling := path.Grammar.Tokens[path.Words[i].Token].Word; spelling != bundle.None {
			g.next = e.vocabularies[path.Grammar].latest[spelling]
		}
	}
	first, end := sounds.Scored(w.from-e.steps(slackMs), w.to+e.steps(slackMs))
	if i > 0 {
		first = max(first, e.words[i-1].to)
	}
	if i+1 < len(e.words) {
		end = min(end, e.words[i+1].from)
	}
	if first > w.from {
		return
	}
	g.from, g.to = w.from, min(w.to, end)
	for g.from > first && g.from <= end && sounds.Step(g.from-1).Likeliest == segment.Blank {
		g.from--
	}
	for g.to < end && sounds.Step(g.to).Likeliest == segment.Blank {
		g.to++
	}
}

// nextPronunciation returns nil after the last.
func (e *Estimator) nextPronunciation(filler bool) (phones []uint8, b blend) {
	g, grammar := &e.gathered, e.reading.Path.Grammar
	switch found := &e.reading.Path.Words[e.aligned]; {
	case filler && g.next == 0 && int(found.Filler) < len(grammar.Fillers):
		phones, g.next = grammar.Fillers[found.Filler], 1
	case !filler && g.next != 0:
		b = e.vocabularies[grammar].blendAt(g.next)
		phones, g.next = e.vocabularies[grammar].at(g.next)
	}
	return phones, b
}

func (e *Estimator) gatherWord(i int, budget *bound.Budget) bool {
	path, s, sounds := e.reading.Path, &e.sentence, e.utterance.Track
	if i == len(e.words) {
		s.level = s.heard.level(0)
		s.drowningDB, s.roomDB = e.drowningLevel(), e.roomLevel(budget)
		e.scene.overRoomDB = s.level - s.roomDB
		*budget -= bound.Budget(len(e.words))
		return false
	}
	w := &e.words[i]
	*budget -= wordWork
	w.heard.listen(sounds, w.from, w.to, budget)
	if !sounds.Holds(w.from) {
		w.heard = heard{phones: w.fit.phones, rival: usualRivalCost * w.fit.phones}
	}
	w.posterior, w.meant = share{1, 1}, share{1, 1}
	w.earlier.phones, w.earlier.heard, w.earlier.excess = s.fit.phones, s.fit.heard, s.fit.excess()
	if w.filler {
		return true
	}
	w.posterior = againstOne(e.posteriors.ofWord(path.Spelling(path.Words[i].Token), path.Words[i], budget))
	w.meant = larger(w.posterior, e.posteriors.meaning)
	s.fit.join(&w.fit)
	s.heard.join(&w.heard)
	w.run = max(0, s.run+w.fit.excess())
	s.run, s.worstRun, s.openingRun = w.run, max(s.worstRun, w.run), max(s.openingRun, s.fit.excess())
	s.ms += float32((w.to - w.from) * e.settings.StepMs)
	s.worstWord, s.leastHeard = max(s.worstWord, w.fit.surprise/sqrt(w.fit.phones)), min(s.leastHeard, w.fit.heard/w.fit.phones)
	return true
}

func larger(a, b share) share { return share{max(a.broad, b.broad), max(a.sharp, b.sharp)} }

// gapAt is the one before a word, or after the last.
func (e *Estimator) gapAt(i int) *gap {
	if i == len(e.words) {
		return &e.sentence.after
	}
	return &e.words[i].gap
}

func (e *Estimator) gatherGap(i int, budget *bound.Budget) bool {
	if i > len(e.words) {
		return false
	}
	s, g := &e.sentence, e.gapAt(i)
	g.before, g.after = i == 0, i == len(e.words)
	if !g.before {
		g.left = e.words[i-1].lastPhone
	}
	if !g.after {
		g.right = e.words[i].firstPhone
	}
	switch {
	case g.before:
		edge := e.words[0].from
		e.listenToGap(g, edge-e.steps(reachMs), edge, budget)
		g.voiced, g.drowned = e.loudness(edge-e.steps(hiddenBeforeMs), edge, budget)
		g.voicedFurther, _ = e.loudness(edge-e.steps(furtherMs), edge-e.steps(hiddenBeforeMs), budget)
	case g.after:
		edge := e.words[i-1].to
		if !e.utterance.Sequel {
			e.listenToGap(g, edge, edge+e.steps(reachMs), budget)
		}
		g.voiced, g.drowned = e.loudness(edge, edge+e.steps(hiddenAfterMs), budget)
		g.voicedFurther, _ = e.loudness(edge+e.steps(hiddenAfterMs), edge+e.steps(furtherMs), budget)
	default:
		from, to := e.words[i-1].to, e.words[i].from
		e.listenToGap(g, from, to, budget)
		g.ms = float32(max(0, to-from) * e.settings.StepMs)
		g.voiced, g.drowned = e.loudness(from, to, budget)
		s.stray += g.far
	}
	s.drowned += g.drowned
	if !g.after {
		w := &e.words[i]
		w.voiced, w.drowned = e.loudness(w.from, w.to, budget)
		s.drowned += w.drowned
	}
	return true
}

// leadPhones of a sentence are its lead, unless a slot comes sooner.
const leadPhones = 9

// gatherLead comes after the slots, which mark the key words.
func (e *Estimator) gatherLead(*bound.Budget) {
	s := &e.sentence
	for ; s.leadEnd < len(e.words) && !e.words[s.leadEnd].key && s.lead.phones < leadPhones; s.leadEnd++ {
		if w := &e.words[s.leadEnd]; !w.filler {
			s.lead.join(&w.fit)
		}
	}
}

// carrierHeard adds up the phones heard in the next few words on one side of a word, as far as a slot.
func (e *Estimator) carrierHeard(i, side int) (phones float32) {
	const mostWords, mostPhones = 4, 5
	for at := i + side; at >= 0 && at < len(e.words) && (at-i)*side <= mostWords && !e.words[at].key; at += side {
		phones += oneIf(!e.words[at].filler) * e.words[at].fit.heard
	}
	return min(phones, mostPhones)
}

func (g *gap) exists() bool {
	return g.before || g.after || g.ms >= leastGapMs || g.heard.phones > 0 || g.drowned > 0
}

// gatherSlot makes a slot's words key words. A group's other words only join its members.
func (e *Estimator) gatherSlot(n int, budget *bound.Budget) bool {
	slots := e.reading.Meaning.Slots
	if n == len(slots) {
		return false
	}
	said, posterior := e.saidIn(slots[n]), e.posteriors.ofSlot(slots, n)
	*budget -= bound.Budget(wordWork + len(said) + n)
	for _, i := range said {
		if w := &e.words[i]; slots[n].Holds == 0 {
			w.key, w.meant = true, larger(w.meant, posterior)
		}
	}
	return true
}

// slotPosterior is the share of the lattice that fills a slot so.
func (e *Estimator) slotPosterior(n int) share {
	slots := e.reading.Meaning.Slots
	if e.reading.Path.Progress.Whole() {
		return e.posteriors.ofSlot(slots, n)
	}
	// An unfinished sentence's rivals may have fewer of their slots certain.
	least := share{1, 1}
	for _, i := range e.saidIn(slots[n]) {
		if w := &e.words[i]; w.posterior.broad < least.broad {
			least = w.posterior
		}
	}
	return least
}
