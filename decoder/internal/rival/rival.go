// Package rival prices the sound as any words at all, so that the grammar's words have something to beat.
//
// The free phone loop is too strong for that: it beats a slurred word of the grammar as easily as a word that the
// grammar lacks. A phone trigram of the dictionary pays for what no word sounds like, and so wins only in the second case.
package rival

import (
	"bytes"
	_ "embed"
	"slices"
	"strings"

	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

//go:generate go run ../../../tools/internal/rivalgen english.trigram

// english is a line of phone names, and then a byte for each phone after each two: its cost, in costUnits.
//
//go:embed english.trigram
var english []byte

const (
	costUnit = 1.0 / 16
	// uniformCost is paid for each phone of a model whose phones are not the trigram's.
	uniformCost = 3
	// A segment extends at most width paths by at most tried phones.
	width, tried = 12, 6
	// A path that is more than beam behind is dropped: the trigram's context seldom makes up so much.
	beam = 5
	// Work is what a segment is charged.
	Work = width * (tried + 1)
)

// A path ends in two phones. Its cost is that above the best path's.
type path struct {
	cost         float32
	before, last uint8
}

// A Model follows one stream.
type Model struct {
	costs     []byte // nil if the phones are others
	phones    int
	now, next [width]path
	live      int
}

// New takes the acoustic model's phones, blank first.
func New(phones []string) Model {
	m := Model{phones: len(phones), live: 1}
	if names, costs, _ := bytes.Cut(english, []byte("\n")); slices.Equal(strings.Fields(string(names)), phones[1:]) {
		m.costs = costs
	}
	return m
}

// Reset starts a new stream.
func (m *Model) Reset() { m.now[0], m.live = path{}, 1 }

// Price sets the Rival of each segment that may hold a phone, of which a step makes one at most.
func (m *Model) Price(segments []segment.Segment, budget *bound.Budget) {
	for i := range segments {
		if s := &segments[i]; s.Speech {
			s.Rival = m.cross(s)
			*budget -= Work
		}
	}
}

// cross returns how much the best path's cost rose.
func (m *Model) cross(s *segment.Segment) float32 {
	var room [tried]uint8
	likeliest, kept := m.likeliest(s, room[:0]), m.next[:0]
	for _, from := range m.now[:m.live] {
		kept = keep(kept, path{from.cost + s.Stay.Of(from.last), from.before, from.last})
		for _, phone := range likeliest {
			heard := from.cost + s.Start.Of(phone)
			if heard > kept[0].cost+beam {
				break
			}
			kept = keep(kept, path{heard + m.costOf(from, phone), from.last, phone})
		}
	}
	rise := kept[0].cost
	for i, p := range kept {
		m.now[i] = path{p.cost - rise, p.before, p.last}
	}
	m.live = len(kept)
	return rise
}

func (m *Model) costOf(from path, phone uint8) float32 {
	if m.costs == nil {
		return uniformCost
	}
	return costUnit * float32(m.costs[(int(from.before)*m.phones+int(from.last))*m.phones+int(phone)])
}

// likeliest fills the room of phones with those that are cheapest to begin.
func (m *Model) likeliest(s *segment.Segment, phones []uint8) []uint8 {
	for phone := uint8(1); int(phone) < m.phones; phone++ {
		if len(phones) < cap(phones) {
			phones = append(phones, phone)
		} else if s.Start[phone] >= s.Start[phones[len(phones)-1]] {
			continue
		}
		at := len(phones) - 1
		for ; at > 0 && s.Start[phones[at-1]] > s.Start[phone]; at-- {
			phones[at] = phones[at-1]
		}
		phones[at] = phone
	}
	return phones
}

// keep holds the cheapest paths in order, and one for each ending.
func keep(paths []path, p path) []path {
	if len(paths) > 0 && p.cost > paths[0].cost+beam || len(paths) == cap(paths) && p.cost >= paths[len(paths)-1].cost {
		return paths
	}
	at := 0
	for at < len(paths) && (paths[at].before != p.before || paths[at].last != p.last) {
		at++
	}
	switch {
	case at == cap(paths):
		at--
	case at == len(paths):
		paths = append(paths, p)
	case paths[at].cost <= p.cost:
		return paths
	}
	for ; at > 0 && paths[at-1].cost > p.cost; at-- {
		paths[at] = paths[at-1]
	}
	paths[at] = p
	return paths
}
