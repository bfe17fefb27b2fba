//go:build calibrate

package calibrate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/eval"
)

// An example is a result, and the truth about it.
type example struct {
	Flaw flaw
	// Parts end with the whole.
	Parts []part
	// Spoken says that the sound was something like a sentence of the grammar, and Right that it meant what the result does.
	Spoken, Right bool
	// Faults has, for each mistake that changes the meaning, the parts of which one is to blame.
	Faults [][]int
}

// A part is one run of a network. It comes after SaidBefore of the result's words, and IsSaid if it is the next.
type part struct {
	Kind       decoder.Part
	Values     []float32
	SaidBefore int
	IsSaid     bool
	// Suspect says that it is in a fault or beside one, and NotSaid that its word was another.
	Suspect, NotSaid bool
}

// A difference is a run of the said words, and the run of the heard words that stands for it. One may be empty.
type difference struct {
	said       []string
	first, end int
}

// differences are what is left beside the longest subsequence that two sentences share.
func differences(said, heard []string, same func(said, heard string) bool) (all []difference) {
	shared := make([][]int, len(said)+1) // by what is left of each
	for i := len(said); i >= 0; i-- {
		shared[i] = make([]int, len(heard)+1)
		for j := len(heard) - 1; j >= 0 && i < len(said); j-- {
			shared[i][j] = max(shared[i+1][j], shared[i][j+1])
			if same(said[i], heard[j]) {
				shared[i][j] = shared[i+1][j+1] + 1
			}
		}
	}
	var open difference
	for i, j := 0, 0; i <= len(said); {
		switch {
		case i == len(said) && j == len(heard) || i < len(said) && j < len(heard) && same(said[i], heard[j]):
			if len(open.said) > 0 || j > open.first {
				all = append(all, difference{open.said, open.first, j})
			}
			i, j, open = i+1, j+1, difference{first: j + 1}
		case j == len(heard) || i < len(said) && shared[i+1][j] >= shared[i][j+1]:
			open.said, i = append(open.said, said[i]), i+1
		default:
			j++
		}
	}
	return all
}

func (g *grammar) meansSame(v *vocabulary) func(a, b string) bool {
	return func(a, b string) bool {
		return v.soundSame(cmp.Or(g.standsFor[a], a), cmp.Or(g.standsFor[b], b)) || a == "an" && b == "a" || a == "a" && b == "an"
	}
}

// A harmTest says whether it changes the meaning that some words were said, and others heard.
type harmTest func(said, heard []string, at place) bool

// A place is that of some heard words. They may fill a slot; may be within the sentence, with others on both sides;
// and may only begin what leads up to the slots, as "may I" does in "may I have a".
type place struct{ fillSlot, within, leadIn bool }

func (m maker) harms(g *grammar, sentence []string) harmTest {
	matters := func(word string) bool {
		return g.strict || !slices.Contains(g.idle, word) && !slices.Contains(lightWords, word) && word != "thank" && (word != "you" || !slices.Contains(sentence, "thank"))
	}
	isKey := func(word string) bool { return slices.Contains(g.keys, word) }
	return func(said, heard []string, at place) bool {
		// Where slots carry the meaning, it is the same though a word between them, or the start of what leads up to them, was swallowed.
		if !at.fillSlot && len(said) == 0 && (len(heard) == 1 && at.within || at.leadIn) && len(g.keys) > 0 {
			return false
		}
		if at.fillSlot || len(heard) > len(said)+1 || slices.ContainsFunc(said, isKey) || slices.ContainsFunc(heard, matters) {
			return true
		}
		return slices.ContainsFunc(said, matters) && (!g.loose || !m.isTalk(said))
	}
}

// isTalk holds for words that a loose grammar may pass over.
func (st *study) isTalk(words []string) bool {
	for end := range len(words) {
		text := strings.Join(words[:end+1], " ")
		if slices.ContainsFunc(st.loose.Talk, func(talk bundle.Talk) bool { return talk.Text == text }) && st.isTalk(words[end+1:]) {
			return true
		}
	}
	return len(words) == 0
}

// keyWords marks those of a sentence that fill a slot.
func keyWords(s *decoder.Sentence) []bool {
	marks := make([]bool, len(s.Words))
	for _, slot := range s.Slots {
		for i := 0; i < slot.Words && slot.Holds == 0 && slot.FirstWord+i < len(marks); i++ {
			marks[slot.FirstWord+i] = true
		}
	}
	return marks
}

// label holds a result against what was said.
func (v *vocabulary) label(e *example, said []string, r *decoder.Result, meansSame func(a, b string) bool, harms harmTest) {
	heard, keys := make([]string, len(r.Words)), keyWords(&r.Sentence)
	for i, word := range r.Words {
		heard[i] = strings.Join(eval.Words(word.Text), " ")
	}
	for _, d := range differences(said, heard, v.soundSame) {
		for i := range e.Parts {
			p := &e.Parts[i]
			p.NotSaid = p.NotSaid || p.IsSaid && p.SaidBefore >= d.first && p.SaidBefore < d.end
		}
	}
	for _, d := range differences(said, heard, meansSame) {
		at := place{fillSlot: slices.Contains(keys[d.first:d.end], true), within: d.first > 0 && d.end < len(heard), leadIn: v.leadsIn(heard, keys, d)}
		if harms(d.said, heard[d.first:d.end], at) {
			e.blame(d)
		}
	}
	e.Right = len(e.Faults) == 0 && slices.ContainsFunc(heard, func(word string) bool {
		return slices.ContainsFunc(said, func(other string) bool { return meansSame(other, word) })
	})
	e.Spoken = e.Spoken || e.Right
}

// leadsIn reports that a difference comes before the first slot, and that more of the words there follow it than are in it.
func (v *vocabulary) leadsIn(heard []string, keys []bool, d difference) bool {
	const leastPhones = 4
	first := slices.Index(keys, true)
	return first > d.end && v.phonesIn(heard[d.end:first]) >= max(leastPhones, v.phonesIn(heard[:d.end]))
}

// blame adds a fault. It is in the words that were not said or, if more was, in a gap or a filler there.
// Where there is neither, the words on each side have swallowed the sound.
func (e *example) blame(d difference) {
	var blamed, beside []int
	for i := range e.Parts[:len(e.Parts)-1] {
		p := &e.Parts[i]
		within := p.SaidBefore >= d.first && p.SaidBefore <= d.end
		switch {
		case within && (p.IsSaid && p.SaidBefore < d.end || !p.IsSaid && len(d.said) > d.end-d.first):
			blamed = append(blamed, i)
		case within && !p.IsSaid:
		case p.IsSaid && d.first == d.end && (p.SaidBefore == d.end || p.SaidBefore == d.first-1):
			beside = append(beside, i)
		default:
			continue
		}
		p.Suspect = true
	}
	if len(blamed) == 0 {
		blamed = beside
	}
	e.Faults = append(e.Faults, blamed)
}
