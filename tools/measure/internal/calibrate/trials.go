//go:build calibrate

package calibrate

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/eval"
)

const (
	// Each take is played to so many grammars and, if it is a stream, wake phrases.
	grammarsPerTake, wakePhrasesPerTake = 6, 3
	// These shares of trials are heard as from a link that sends scores, from a model that gives no marks, and with --graph-method none.
	noLevelsShare, noMarksShare, noLatticeShare = 0.08, 0.05, 0.05
	// talkToMenuShare of the takes that are no orders are played to a menu.
	talkToMenuShare = 0.1
	// afterTalkShare of the streams follow other talk, and a pause.
	afterTalkShare, leastPauseMs, mostPauseMs = 0.25, 750, 2000
)

// A witness keeps what the decoder shows of one result.
type witness struct {
	pairs [][2]uint8
	parts []part
	// lastStep is the one at which the utterance ended.
	lastStep int64
}

func (w *witness) Pair(meant, heard uint8) { w.pairs = append(w.pairs, [2]uint8{meant, heard}) }

func (w *witness) Ended(step int64) { w.lastStep = step }

func (w *witness) Weighed(in *decoder.Inputs, saidBefore int, isSaid bool) {
	w.parts = append(w.parts, part{Kind: in.Part, Values: slices.Clone(in.Values[:in.Count]), SaidBefore: saidBefore, IsSaid: isSaid})
}

// tryAll shares the takes among a fixed number of workers, so that the machine does not change the weights.
func (st *study) tryAll(from *material) ([]example, error) {
	const workers = 2
	if err := st.teach(estimator{decoder.SurprisesName: from.Surprises}, from.LagMs); err != nil {
		return nil, err
	}
	words := newVocabulary(st.language.Lexicon, from.Takes)
	var examples [workers][]example
	var errs [workers]error
	var group sync.WaitGroup
	for worker := range workers {
		own := *st
		own.seed(uint64(10 + worker))
		own.worker = worker
		share := from.Takes[worker*len(from.Takes)/workers : (worker+1)*len(from.Takes)/workers]
		group.Go(func() { examples[worker], errs[worker] = maker{&own, words}.tryEach(share, from.Menus) })
	}
	group.Wait()
	return slices.Concat(examples[:]...), errors.Join(errs[:]...)
}

func (m maker) tryEach(takes []take, menus []string) (examples []example, _ error) {
	counters, err := m.counters(menus)
	if err != nil {
		return nil, err
	}
	for i := range takes {
		t := &takes[i]
		if earlier := &takes[m.random.IntN(len(takes))]; t.Streamed && earlier.Streamed && len(earlier.Words) > 0 && m.chance(afterTalkShare) {
			t = t.after(earlier, int64(m.between(leastPauseMs, mostPauseMs)), m.stepMs())
		}
		for trial := range grammarsPerTake + wakePhrasesPerTake {
			var more []example
			switch {
			case t.Menu > 0 && trial < len(counters[t.Menu-1]):
				more, err = m.tryMenu(t, counters[t.Menu-1], trial)
			case t.Menu > 0:
			case trial == 0 && len(counters) > 0 && m.chance(talkToMenuShare):
				more, err = m.tryMenu(t, oneOf(m.study, counters...), 0)
			case trial < grammarsPerTake:
				more, err = m.tryCommand(t)
			case t.Streamed:
				more, err = m.tryWake(t)
			}
			if err != nil {
				return nil, fmt.Errorf("%q: %w", strings.Join(t.Words, " "), err)
			}
			examples = append(examples, more...)
		}
	}
	return examples, nil
}

func (st *study) stepMs() int64 { return int64(10 * st.scorer.Format().StepFrames) }

// A visitor is shown each result that is a whole sentence, with its parts. It is stray if it is not of the take's speech.
type visitor func(r *decoder.Result, parts []part, stray bool)

func (m maker) hear(t *take, g *grammar, visit visitor) error {
	options := decoder.Options{Continuous: t.Streamed}
	if m.chance(noLatticeShare) {
		options.Graph.Method = "none"
	}
	compiled, _, err := m.compile(g)
	if err != nil {
		return err
	}
	d, err := m.listener(compiled, options)
	if err != nil {
		return err
	}
	return m.playTo(d, t, visit)
}

func (m maker) playTo(d *decoder.Decoder, t *take, visit visitor) error {
	return eval.EachResult(d, t.heard(!m.chance(noLevelsShare), !m.chance(noMarksShare)), func(r *decoder.Result) {
		stray := len(t.Words) == 0 || r.EndMs <= t.StartMs || r.StartMs >= t.EndMs
		// The talk before may really have had the result's words.
		if r.Status == decoder.Accepted && (!stray || !holdsPhrase(t.earlier, string(r.Text))) && !m.cameTooSoon(r, t) {
			visit(r, m.seen.parts, stray)
		}
		m.seen = witness{}
	})
}

// cameTooSoon reports that a command was answered in a pause, with no sign of the words that were to make it wrong. Nothing can be learnt from that.
func (m maker) cameTooSoon(r *decoder.Result, t *take) bool {
	return m.seen.parts[len(m.seen.parts)-1].Kind != decoder.WakePart && t.goesOnUnheard(r.EndMs, m.seen.lastStep, m.stepMs())
}

func (m maker) tryCommand(t *take) (examples []example, _ error) {
	f, s, ok := unrelated, script{}, false
	for !ok {
		if len(t.Words) > 0 {
			f = m.drawFlaw(noFlaw, inMenu)
		}
		s, ok = m.damage(t.Words, f)
	}
	g, err := m.grammarFor(s, f)
	if err != nil {
		return nil, err
	}
	err = m.hear(t, g, func(r *decoder.Result, parts []part, stray bool) {
		e, said := example{Flaw: f, Parts: parts, Spoken: f != unrelated && !stray}, t.Words
		if stray {
			said = nil
		}
		m.label(&e, said, r, g.meansSame(m.vocabulary), m.harms(g, said))
		if !e.Right || f.mayPass(m.phonesIn(eval.Words(string(r.Text)))-m.phonesIn(said)) {
			examples = append(examples, e)
		}
	})
	return examples, err
}

func (m maker) tryWake(t *take) (examples []example, _ error) {
	f := m.drawFlaw(wakeSaid, flaws)
	phrase := strings.Join(m.wakePhrase(t.Words, f), " ")
	said := holdsPhrase(t.Words, phrase)
	if phrase == "" || said != (f == wakeSaid) {
		return nil, nil
	}
	g := jsgf("go")
	g.wake = []string{phrase}
	err := m.hear(t, g, func(_ *decoder.Result, parts []part, stray bool) {
		examples = append(examples, example{Flaw: f, Parts: parts[len(parts)-1:], Spoken: said && !stray, Right: said && !stray})
	})
	if said && len(examples) > 1 {
		return nil, err // Which of them was the phrase is not known.
	}
	return examples, err
}

func holdsPhrase(words []string, phrase string) bool {
	return strings.Contains(" "+strings.Join(words, " ")+" ", " "+phrase+" ")
}
