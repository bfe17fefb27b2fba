package searchgraph

// maxFillerPhones is what the top byte of a State can number, less none and the two sinks.
const maxFillerPhones = 253

// Fillers are not stored in a graph, where each word boundary would need a copy. A path in one keeps
// the state that it left, and its place in the filler in the top byte.
type fillers struct {
	phones []fillerPhone // phones[0] is unused
	firsts []uint8
}

type fillerPhone struct {
	phone uint8
	last  bool
}

func newFillers(pronunciations [][]uint8) (fillers, bool) {
	f := fillers{phones: []fillerPhone{{}}}
	for _, filler := range pronunciations {
		f.firsts = append(f.firsts, uint8(len(f.phones)))
		for i, phone := range filler {
			f.phones = append(f.phones, fillerPhone{phone: phone, last: i == len(filler)-1})
		}
	}
	return f, len(f.phones) <= maxFillerPhones+1
}

func (s State) filler() uint8 { return uint8(s >> StateBits) }
func (s State) base() State   { return s & (1<<StateBits - 1) }

// InFiller reports whether the state's phone is a filler's.
func (s State) InFiller() bool { return s.filler() != 0 }

// Begun reports whether a word of the grammar has begun. In every space, only the start has none of the low bits.
func (s State) Begun() bool { return uint32(s) != 0 }

func (f *fillers) move(from State, at uint8, cost float32) Move {
	return Move{To: from.base() | State(at)<<StateBits, Cost: cost, Phone: f.phones[at].phone}
}
