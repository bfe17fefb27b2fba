package confidence

// This file turns evidence into each chance's terms. Their names are in model files, so a term
// whose meaning changes needs a new name.

// mostSound a phone is as clear as speech gets.
const mostSound = 6

func (s *Sentence) clearSound() float32 { return min(s.Sound, mostSound*s.Phones) }
func (s *Sentence) pace() float32       { return log(s.Steps / s.Phones) }

// sure is near 1 where the network is, since noise then excuses nothing.
func (s *Sentence) sure() float32 { return exp(-2 * s.Doubt) }

// misfit is how badly the words fit, for each phone, without a part of them. An accent or a room raises it throughout.
func (s *Sentence) misfit(without Span) float32 {
	const lentPhones, lentMismatch = 3, 1.5
	return sqrt((max(0, s.Mismatch-without.Mismatch) + lentMismatch) / (s.Phones - without.Phones + lentPhones))
}

func (t *Terms) spoken(s *Sentence) {
	root, around := sqrt(s.Phones), s.Sides[0].Cost+s.Sides[1].Cost
	t.begin(Spoken)
	t.harm("mismatch_per_phone", s.Mismatch/s.Phones)
	t.harm("mismatch", s.Mismatch/root)
	t.harm("sure_mismatch", s.sure()*s.Mismatch/root)
	t.add("over_noise", (s.clearSound()-s.Mismatch)/root)
	t.add("rival", min(s.Rival, mostSound*s.Phones)/root)
	t.add("doubt", s.Doubt)
	t.harm("stray", s.Stray/s.Phones)
	t.harm("around", min(around/s.Phones, 30))
	t.harm("around_share", around/(around+s.Sound+1))
	t.harm("near", s.sure()*(s.Sides[0].Near+s.Sides[1].Near)/root)
	t.harm("earlier", s.Sides[0].Far/root)
	t.harm("slow", max(0, s.pace()-1))
	t.harm("quick", max(0, 0.7-s.pace()))
	t.add("short", 1/root)
	t.harm("open_microphone", oneIf(s.OpenMicrophone)/root)
}

// wake asks more of a phrase in the middle of other speech, where nearly all false ones are.
func (t *Terms) wake(s *Sentence) {
	t.begin(Wake)
	t.add("phones", s.Phones)
	t.add("mismatch", s.Mismatch)
	t.add("sound", s.clearSound())
	t.add("doubt", s.Doubt)
	t.add("slow", max(0, s.pace()-1))
	t.add("rival", min(s.Rival, mostSound*s.Phones))
	t.harm("root_mismatch", sqrt(s.Mismatch))
	t.harm("stray", sqrt(s.Stray))
	t.harm("quick", max(0, 0.7-s.pace()))
	t.harm("near_before", sqrt(s.Sides[0].Near))
	t.harm("close_before", sqrt(s.Sides[0].Close))
	t.harm("far_before", log(1+s.Sides[0].Far))
	t.harm("near_after", sqrt(s.Sides[1].Near))
}

func (t *Terms) word(s *Sentence, w *Word) {
	chance, misfit := OtherWord, sqrt(w.Mismatch)
	if w.Key {
		chance = KeyWord
	}
	t.begin(chance)
	t.harm("mismatch", misfit)
	t.harm("mismatch_per_phone", w.Mismatch/w.Phones)
	t.harm("sure_mismatch", s.sure()*misfit)
	t.harm("own_sure_mismatch", exp(-3*w.Heard.doubt())*misfit)
	t.harm("over_rival", max(0, w.Mismatch-w.Heard.Rival))
	t.add("rival_per_phone", w.Heard.Rival/w.Phones)
	t.add("phones", log(w.Phones))
	t.harm("phones_added", max(0, w.Heard.Phones-w.Phones))
	t.harm("phones_missing", max(0, w.Phones-w.Heard.Phones))
	t.harm("stray_beside", sqrt(w.StrayBeside))
	t.add("mismatch_beside", sqrt(w.MismatchBeside))
	t.add("own_doubt", w.Heard.doubt())
	t.add("doubt", s.Doubt)
	t.add("misfit_elsewhere", s.misfit(w.Span))
	t.harm("faint", faintness(s.Level-w.Heard.level(s.Level)))
	t.harm("first_mismatch", oneIf(w.First)*misfit)
	t.harm("last_mismatch", oneIf(w.Last)*misfit)
	t.add("share", w.Phones/s.Phones)
	t.harm("share_mismatch", w.Phones/s.Phones*misfit)
	t.posterior(s, w.Meant)
}

// rush rises as the next word comes sooner than a stressed syllable allows, as when one word is taken for two.
func (w *Word) rush() float32 {
	const syllableSteps = 9
	if w.Last {
		return 0
	}
	return max(0, log(syllableSteps/max(1, w.StepsToNext)))
}

// said is for a word that the search made from nothing, or from scraps of its neighbours, to fill the sentence.
func (t *Terms) said(s *Sentence, w *Word) {
	t.begin(Said)
	t.unsaid(s, w.Span, &w.Heard)
	t.harm("counted", oneIf(s.Counts)*w.Mismatch/w.Phones)
	t.harm("stretched", max(0, log(float32(max(1, w.to-w.from))/w.Phones)-1.3))
	t.harm("rushed", oneIf(w.Key)*w.rush())
	t.harm("counted_rushed", oneIf(s.Counts)*w.rush())
	t.add("key", oneIf(w.Key))
	t.add("mismatch_beside", sqrt(w.MismatchBeside))
}

func (t *Terms) opening(s *Sentence) {
	t.begin(Opening)
	t.unsaid(s, s.Opening, &s.OpeningHeard)
	t.harm("quicker", max(0, s.pace()-log(s.OpeningSteps/s.Opening.Phones)))
	t.harm("quick", max(0, 1-log(s.OpeningSteps/s.Opening.Phones)))
	t.add("rival_per_phone", s.OpeningHeard.Rival/s.Opening.Phones)
}

func (t *Terms) unsaid(s *Sentence, words Span, heard *Heard) {
	t.harm("mismatch", sqrt(words.Mismatch))
	t.harm("mismatch_per_phone", words.Mismatch/words.Phones)
	t.harm("sure_mismatch_per_phone", s.sure()*words.Mismatch/words.Phones)
	t.harm("phones_missing", max(0, words.Phones-heard.Phones))
	t.add("share_heard", min(heard.Phones/words.Phones, 1))
	t.add("phones", log(words.Phones))
	t.add("own_doubt", heard.doubt())
	t.harm("faint", faintness(s.Level-heard.level(s.Level)))
	t.add("doubt", s.Doubt)
	t.add("misfit_elsewhere", s.misfit(words))
}

// gap weighs the one before a word.
func (t *Terms) gap(s *Sentence, w *Word) {
	t.begin(Gap)
	t.harm("cost", sqrt(w.GapCost))
	t.harm("phones", log(1+w.Gap.Own))
	t.harm("clear_phones", log(1+w.Gap.Clear))
	t.harm("faint_phones", log(1+max(0, w.Gap.Phones-w.Gap.Own)))
	t.harm("counted", oneIf(s.Counts)*sqrt(w.Gap.Own))
	t.add("length", log(1+w.GapSteps))
	t.add("mismatch_beside", sqrt(w.MismatchAcross))
	t.add("doubt", s.Doubt)
	t.add("misfit", s.misfit(Span{}))
}

func (t *Terms) side(chance Chance, s *Sentence) {
	side := &s.Sides[chance-Before]
	t.begin(chance)
	t.harm("near", sqrt(side.Near))
	t.harm("close", sqrt(side.Close))
	t.harm("far", log(1+side.Far))
	t.harm("faint", log(1+side.Faint))
	t.harm("cost", log(1+side.Cost))
	t.harm("sure_close", s.sure()*sqrt(side.Close))
	t.add("misfit", s.misfit(Span{}))
	t.add("doubt", s.Doubt)
	t.add("short", 1/sqrt(s.Phones))
	t.harm("counted", oneIf(s.Counts)*log(1+side.Cost))
	t.harm("may_go_on", oneIf(s.MayGoOn)*log(1+side.Cost))
}

// drowned takes no account of how well the words fit, since what is lost leaves no misfit.
func (t *Terms) drowned(s *Sentence) {
	t.begin(Drowned)
	t.harm("steps", log(1+s.DrownedWords+s.DrownedGaps))
	t.harm("gap_steps", log(1+s.DrownedGaps))
}

// chosen goes mainly by the posterior.
func (t *Terms) chosen(chance Chance, s *Sentence) {
	t.begin(chance)
	t.harm("missed", s.Missed)
	t.harm("mismatch", s.Mismatch/sqrt(s.Phones))
	t.add("short", 1/s.Phones)
	t.add("doubt", s.Doubt)
	t.harm("may_go_on", oneIf(s.MayGoOn)*s.Doubt)
	t.harm("no_lattice_mismatch", oneIf(s.NoLattice)*s.Mismatch/sqrt(s.Phones))
	t.posteriors(s, s.Posterior)
}

func (t *Terms) value(s *Sentence, span Span) {
	t.begin(Value)
	t.harm("missed", s.Missed)
	t.harm("mismatch_per_phone", span.Mismatch/(span.Phones+1))
	t.posteriors(s, span.Posterior)
}

func (t *Terms) posteriors(s *Sentence, posterior share) {
	t.posterior(s, posterior.broad)
	t.add("sharp_posterior", oneIf(!s.NoLattice)*logit(posterior.sharp))
}

// posterior says nothing where there was no lattice to find other sentences in.
func (t *Terms) posterior(s *Sentence, posterior float32) {
	t.add("posterior", oneIf(!s.NoLattice)*logit(posterior))
	t.add("no_lattice", oneIf(s.NoLattice))
}
