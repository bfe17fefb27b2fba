package confidence

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"

	"github.com/harken-speech/harken/decoder/bundle"
)

// A word's variants share their endings, so a state is passed mostVisits times at most. That keeps the walk linear.
const mostVisits = 8

// pronunciations has the phones of a grammar's words, which a path does not keep.
type pronunciations struct {
	// latest has each word's last record, or 0. A record is the place of the word's previous one, a blend, a length, and the phones.
	latest  []uint32
	records []byte
	// branches marks each token after which, somewhere in the grammar, more than one thing may come.
	branches []bool
}

const recordHead, blendPlace = 7, 4

// A blend is how a pronunciation differs by one last phone from another word's: it has that phone more, as "fourteen" has, or less,
// as "forty" has. Either is the blank if there is no such word.
type blend struct{ more, less uint8 }

func (p *pronunciations) blendAt(record uint32) blend {
	return blend{p.records[record+blendPlace], p.records[record+blendPlace+1]}
}

// at returns the phones of a record, and the word's previous one.
func (p *pronunciations) at(record uint32) (phones []uint8, previous uint32) {
	head := p.records[record:]
	return head[recordHead:][:head[recordHead-1]], binary.LittleEndian.Uint32(head)
}

func (p *pronunciations) add(word int32, phones []uint8) {
	for record := p.latest[word]; record != 0; {
		var known []uint8
		known, record = p.at(record)
		if bytes.Equal(known, phones) {
			return
		}
	}
	record := uint32(len(p.records))
	p.records = append(append(binary.LittleEndian.AppendUint32(p.records, p.latest[word]), 0, 0, uint8(len(phones))), phones...)
	p.latest[word] = record
}

// A walk goes through the words that may follow one state.
type walk struct {
	*pronunciations
	grammar *bundle.Grammar
	visits  []uint8
	// word is the latest that was found, and several says that it was not the only one.
	word    int32
	several bool
}

func (w *walk) from(state *bundle.State, phones []uint8) {
	g := w.grammar
	for _, arc := range g.Graph.Arcs[state.FirstArc:][:state.ArcCount] {
		switch to := &g.Graph.States[arc.To]; {
		case len(phones) == mostAlignedPhones || w.visits[arc.To] == mostVisits:
			w.several = true
		case g.NGram != nil && to.Phone == bundle.ClassPhone:
			w.visits[arc.To]++
			w.from(to, phones)
		case to.Token == bundle.None:
			w.visits[arc.To]++
			w.from(to, append(phones, to.Phone))
		case g.Tokens[to.Token].Word != bundle.None:
			word := g.Tokens[to.Token].Word
			w.add(word, append(phones, to.Phone))
			w.word, w.several = word, w.several || w.word != bundle.None && w.word != word
		}
	}
}

// pronunciationsOf reads them off the graph. It leaves out those that are too long to be aligned.
func pronunciationsOf(g *bundle.Grammar) *pronunciations {
	p := &pronunciations{latest: make([]uint32, len(g.Words)), records: []byte{0}, branches: make([]bool, len(g.Tokens))}
	w := walk{pronunciations: p, grammar: g, visits: make([]uint8, len(g.Graph.States))}
	// States share their arcs, so these go by the first.
	walked, several := make([]bool, len(g.Graph.Arcs)), make([]bool, len(g.Graph.Arcs))
	room := make([]uint8, 0, mostAlignedPhones)
	for i := range g.Graph.States {
		s := &g.Graph.States[i]
		if (i == 0 || s.Token != bundle.None) && s.ArcCount > 0 && !walked[s.FirstArc] {
			w.word, w.several = bundle.None, false
			w.from(s, room)
			walked[s.FirstArc], several[s.FirstArc] = true, w.several
		}
		if s.Token != bundle.None && (s.ArcCount == 0 || s.FinalToken != bundle.None || several[s.FirstArc]) {
			p.branches[s.Token] = true
		}
	}
	p.markBlends()
	return p
}

func (p *pronunciations) markBlends() {
	type saying struct {
		word   int
		record uint32
	}
	each := func(visit func(saying, []uint8)) {
		for word, record := range p.latest {
			for record != 0 {
				phones, previous := p.at(record)
				visit(saying{word, record}, phones)
				record = previous
			}
		}
	}
	sayings := map[uint64]saying{}
	each(func(s saying, phones []uint8) { sayings[maphash.Bytes(hashSeed, phones)] = s })
	each(func(longer saying, phones []uint8) {
		last := len(phones) - 1
		if shorter, found := sayings[maphash.Bytes(hashSeed, phones[:last])]; found && shorter.word != longer.word {
			p.records[longer.record+blendPlace], p.records[shorter.record+blendPlace+1] = phones[last], phones[last]
		}
	})
}
