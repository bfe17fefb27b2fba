package confidence

import (
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// This file turns evidence into the inputs of each part. Their names are in model files, so an input whose meaning
// changes needs a new name. All are near 1 in size, and none grows with the grammar.

// A scene is what every part is told of the utterance.
type scene struct {
	openMicrophone, noLevels, noMarks, noLattice bool
	// free says that the grammar is a menu, and dictated that it is any other n-gram.
	free, dictated bool
	// loose says that talk may come between its words, and slotless that the sentence fills no slot.
	loose, slotless bool
	// mayGoOn and counts are as the path has them.
	mayGoOn, counts bool
	// overRoomDB is the voice's level, less the room's.
	overRoomDB float32
}

func (e *Estimator) sceneOf(path *hypothesis.Path) scene {
	grammar := path.Grammar
	return scene{
		openMicrophone: e.utterance.OpenMicrophone, noLevels: !e.utterance.HasLevels(), noMarks: !e.utterance.Track.HasMarks(), noLattice: e.posteriors.lattice == nil,
		free: grammar.Menu != nil, dictated: grammar.Dictates(),
		loose: len(grammar.Talk) > 0, slotless: len(e.reading.Meaning.Slots) == 0,
		mayGoOn: path.Progress == hypothesis.MayGoOn, counts: e.best.Counts,
	}
}

func (in *Inputs) scene(s *scene) {
	in.add("no_levels", oneIf(s.noLevels))
	in.add("no_marks", oneIf(s.noMarks))
	in.add("no_lattice", oneIf(s.noLattice))
	in.add("free", oneIf(s.free))
	in.add("dictated", oneIf(s.dictated))
	in.add("loose", oneIf(s.loose))
	in.add("slotless", oneIf(s.slotless))
	in.add("counts", oneIf(s.counts))
	in.add("over_room", min(max(s.overRoomDB, 0), 40)/20)
}

// rest tells how the sentence fits without a part of it. An accent or a noisy room excuses much.
func (in *Inputs) rest(s *sentence, without *word) {
	// A sentence with little else is lent some ordinary phones.
	const lentPhones, lentSurprise, lentDoubt = 3, 1, 0.4
	phones := s.fit.phones - without.fit.phones + lentPhones
	in.add("rest_phones", log(phones)-2)
	in.add("rest_surprise", sqrt((max(0, s.fit.surprise-without.fit.surprise)+lentSurprise)/phones))
	in.add("rest_doubt", 3*(s.fit.doubt-without.fit.doubt+lentDoubt)/phones)
}

func (in *Inputs) fit(f *fit, h *heard) {
	in.add("phones", log(f.phones))
	in.add("short", 1/f.phones)
	in.harm("cost", sqrt(f.cost)/2)
	in.harm("cost_per_phone", sqrt(f.cost/f.phones))
	in.harm("surprise", sqrt(f.surprise)/2)
	in.harm("surprise_per_phone", f.surprise/f.phones/2)
	in.harm("worst", f.worst/3)
	in.harm("firmest", f.firmest/3)
	in.harm("missing", sqrt(f.missing)/2)
	in.harm("added", sqrt(f.added)/2)
	in.help("share_heard", 2*f.heard/f.phones)
	in.add("doubt", 3*f.doubt/f.phones)
	in.add("sound_doubt", 3*h.doubt())
	in.add("sounds_per_phone", min(h.phones/f.phones, 3))
	in.add("rival_per_phone", min(h.rival/f.phones, 9)/3)
	in.harm("starts", min(f.starts, 3))
	in.add("vowel_share", 2*f.vowels/f.phones)
	in.add("stressed", min(f.stressed, 2))
	in.add("nothing_per_phone", sqrt(f.asNothing/f.phones)/2)
	in.help("over_nothing", min(max(f.asNothing-f.cost, -10), 20)/10)
}

func (in *Inputs) lead(f *fit) {
	in.add("lead_phones", min(f.phones, 2*leadPhones)/6)
	in.add("lead_heard", min(f.heard, 2*leadPhones)/4)
	in.harm("lead_surprise", f.surprise/(f.phones+1))
	in.harm("lead_unheard", 2*(f.phones-f.heard)/(f.phones+1))
}

// sides tells what kinds of sound there are before a word or a sentence, and after it.
func (in *Inputs) sides(before, after *gap) {
	in.add("vowels_before", sqrt(before.vowels))
	in.add("vowels_after", sqrt(after.vowels))
	in.add("starts_before", sqrt(before.starts))
	in.add("starts_after", sqrt(after.starts))
}

// pace is 0 at 90 ms a phone.
func pace(ms, phones float32) float32 { return log(max(ms, 1) / phones / 90) }

// odds are those against a posterior, and say nothing where there was no lattice to find other sentences in.
func odds(s *scene, posterior float32) float32 { return -oneIf(!s.noLattice) * logit(posterior) / 4 }

func (e *Estimator) wordInputs(i int) {
	in, s, w, next := &e.inputs, &e.sentence, &e.words[i], e.gapAt(i+1)
	var before, after fit
	toNext := w.to - w.from + e.steps(nearMs)
	if i > 0 {
		before = e.words[i-1].fit
	}
	if i+1 < len(e.words) {
		after, toNext = e.words[i+1].fit, min(toNext, e.words[i+1].from-w.from)
	}
	in.begin(Word)
	in.scene(&e.scene)
	in.fit(&w.fit, &w.heard)
	in.harm("first_phone", w.fit.first/3)
	in.harm("last_phone", w.fit.last/3)
	in.harm("against_meaning", odds(&e.scene, w.meant.broad))
	in.harm("closely_against_meaning", odds(&e.scene, w.meant.sharp))
	in.harm("against_word", odds(&e.scene, w.posterior.broad))
	in.add("key", oneIf(w.key))
	in.add("implied", oneIf(w.implied))
	in.add("filler", oneIf(w.filler))
	in.harm("key_cost", oneIf(w.key)*sqrt(w.fit.cost/w.fit.phones))
	in.harm("filler_cost", oneIf(w.filler)*sqrt(w.fit.cost)/2)
	in.harm("unexplained", sqrt(max(0, w.heard.phones-w.fit.heard)+w.gap.near+next.near))
	in.harm("run", sqrt(w.run)/2)
	in.harm("opening_run", sqrt(max(0, w.earlier.excess+w.fit.excess()))/2)
	in.add("first", oneIf(w.gap.before))
	in.add("last", oneIf(next.after))
	in.harm("stray_before", sqrt(w.gap.near))
	in.harm("stray_after", sqrt(next.near))
	in.add("pause_before", min(w.gap.ms, 300)/150)
	in.add("pause_after", min(next.ms, 300)/150)
	in.add("surprise_before", sqrt(before.surprise)/2)
	in.add("surprise_after", sqrt(after.surprise)/2)
	in.add("phone_before", before.last/3)
	in.add("phone_after", after.first/3)
	// Words that the search made from nothing, to begin a sentence or to end it, have none beyond them that was heard.
	own := oneIf(!w.filler)
	laterPhones, laterHeard := s.fit.phones-w.earlier.phones-own*w.fit.phones, s.fit.heard-w.earlier.heard-own*w.fit.heard
	in.add("heard_before", min(w.earlier.heard, 3)/2)
	in.add("heard_after", min(laterHeard, 3)/2)
	in.add("share_heard_beside", 2*(before.heard+after.heard+1)/(before.phones+after.phones+1.5))
	in.add("near_the_end", 2/(1+laterPhones/4))
	in.add("voiced_per_phone", min(w.voiced*float32(e.settings.StepMs)/w.fit.phones, 120)/40)
	in.add("time_to_next", log(float32(max(1, toNext)*e.settings.StepMs)/250))
	in.add("pace", pace(float32((w.to-w.from)*e.settings.StepMs), w.fit.phones))
	in.add("sentence_pace", pace(s.ms, s.fit.phones))
	under := s.level - w.heard.level(s.level)
	in.add("softer", min(max(under, -20), 20)/8)
	in.harm("faint", segment.Faintness(under))
	in.harm("drowned", log(1+w.drowned))
	in.help("opening", w.fit.opening/4)
	in.add("begins_with_vowel", oneIf(e.isVowel(w.firstPhone)))
	in.add("ends_with_vowel", oneIf(e.isVowel(w.lastPhone)))
	in.sides(&w.gap, next)
	carrierAfter := e.carrierHeard(i, 1)
	in.add("carrier_before", e.carrierHeard(i, -1)/3)
	in.add("carrier_after", carrierAfter/3)
	in.add("carried", oneIf(!w.key && !w.filler && !e.scene.slotless)*carrierAfter/2)
	in.harm("filler_in_code", oneIf(w.filler && e.scene.counts)*(1+sqrt(w.fit.cost)/2))
	if i < s.leadEnd {
		in.lead(&s.lead)
	} else {
		in.lead(&fit{})
	}
	if w.filler {
		w = &word{}
	}
	in.rest(s, w)
}

func (e *Estimator) gapInputs(i int) {
	in, s, g := &e.inputs, &e.sentence, e.gapAt(i)
	var before, after word
	if !g.before {
		before = e.words[i-1]
	}
	if !g.after {
		after = e.words[i]
	}
	in.begin(Gap)
	in.scene(&e.scene)
	in.add("before", oneIf(g.before))
	in.add("after", oneIf(g.after))
	in.add("may_go_on", oneIf(g.after && e.scene.mayGoOn))
	in.add("open_microphone", oneIf(e.scene.openMicrophone))
	in.add("touching", sqrt(g.touching))
	in.harm("near", sqrt(g.near))
	in.harm("close", sqrt(g.close))
	in.harm("far", log(1+g.far))
	in.add("distant", log(1+g.distant))
	in.add("faint", log(1+g.faint))
	in.harm("sounds", log(1+g.heard.phones))
	in.add("sound_doubt", 3*g.heard.doubt())
	in.add("rival_per_phone", g.heard.rival/(g.heard.phones+1)/3)
	in.add("softer", min(max(s.level-g.heard.level(s.level), -20), 20)/8)
	in.add("length", log(1+g.ms/100))
	in.add("voiced", log(1+g.voiced))
	in.add("voiced_further", log(1+g.voicedFurther))
	in.harm("drowned", log(1+g.drowned))
	in.harm("slot_passed", oneIf(e.slotPassedAt(i) != ""))
	in.add("surprise_before", sqrt(before.fit.surprise)/2)
	in.add("surprise_after", sqrt(after.fit.surprise)/2)
	in.add("beside_filler", oneIf(before.filler || after.filler))
	in.add("other_side", log(1+oneIf(!g.before)*e.words[0].gap.far+oneIf(!g.after)*s.after.far))
	in.harm("vowels", sqrt(g.vowels))
	in.harm("stressed", sqrt(g.stressed))
	in.add("starts", sqrt(g.starts))
	in.add("obstruents", sqrt(g.obstruents))
	in.add("echoes", sqrt(g.echoes))
	in.add("vowel_before", oneIf(e.isVowel(g.left)))
	in.add("vowel_after", oneIf(e.isVowel(g.right)))
	in.add("obstruent_before", oneIf(e.isObstruent(g.left)))
	in.add("obstruent_after", oneIf(e.isObstruent(g.right)))
	in.add("key_before", oneIf(before.key))
	in.add("key_after", oneIf(after.key))
	in.add("opening_after", after.fit.opening/4)
	in.rest(s, &word{})
}

// wholeInputs are those of a Sentence or a Wake phrase.
func (e *Estimator) wholeInputs(part Part) {
	in, s, first, p := &e.inputs, &e.sentence, &e.words[0], &e.posteriors
	in.begin(part)
	in.scene(&e.scene)
	in.fit(&s.fit, &s.heard)
	in.harm("worst_word", sqrt(s.worstWord))
	in.help("least_heard", 2*s.leastHeard)
	in.harm("first_word", sqrt(first.fit.surprise)/2)
	in.harm("worst_run", sqrt(s.worstRun)/2)
	in.harm("opening_run", sqrt(s.openingRun)/2)
	in.harm("closing_run", sqrt(s.run)/2)
	in.harm("stray", sqrt(s.stray/s.fit.phones)*2)
	in.harm("near_before", sqrt(first.gap.near))
	in.harm("close_before", sqrt(first.gap.close))
	in.harm("far_before", log(1+first.gap.far))
	in.harm("near_after", sqrt(s.after.near))
	in.add("pace", pace(s.ms, s.fit.phones))
	in.add("pace_with_pauses", pace(float32((e.words[len(e.words)-1].to-first.from)*e.settings.StepMs), s.fit.phones))
	in.help("heard", log(1+s.fit.heard))
	in.help("opening", first.fit.opening/4)
	in.sides(&first.gap, &s.after)
	in.lead(&s.lead)
	if part == Wake {
		return
	}
	around := first.gap.far + s.after.far
	in.harm("around", 2*around/(around+s.fit.phones))
	in.add("distant", log(1+first.gap.distant+s.after.distant))
	in.add("open_microphone", oneIf(e.scene.openMicrophone))
	in.add("may_go_on", oneIf(e.scene.mayGoOn))
	in.add("words", log(float32(len(e.said))))
	in.harm("drowned", log(1+s.drowned))
	in.harm("missed", p.missed)
	in.harm("against_meaning", odds(&e.scene, p.meaning.broad))
	in.harm("closely_against_meaning", odds(&e.scene, p.meaning.sharp))
}

// Shape returns inputs of the part whose values mean nothing.
func (p Part) Shape() Inputs { return p.inputs(nil) }

// InputNames are in the order of Inputs.Values.
func (p Part) InputNames() (names []string) {
	p.inputs(&names)
	return names
}

func (p Part) inputs(names *[]string) Inputs {
	e := Estimator{settings: Settings{StepMs: 1}, words: []word{{gap: gap{before: true}}}, inputs: Inputs{names: names}}
	switch p {
	case Word:
		e.wordInputs(0)
	case Gap:
		e.gapInputs(0)
	default:
		e.wholeInputs(p)
	}
	return e.inputs
}
