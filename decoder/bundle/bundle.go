// Package bundle is the .hkb format: compiled grammars, and all else that a device needs beside the binary.
package bundle

// Limits that every valid bundle keeps.
const (
	// MaxFanOut is the most arcs that leave one state, which bounds the work of expanding it.
	MaxFanOut = 256
	// MaxNesting is the most spans that are open at once; see [OpOpen].
	MaxNesting = 32
	// MaxTokenOps is the most operations on one token.
	MaxTokenOps = 1024
	// MaxFillerPhones is the length of the longest filler, and MaxAllFillerPhones that of a grammar's together.
	MaxFillerPhones    = 16
	MaxAllFillerPhones = 250
)

// A Bundle is immutable once loaded, and may be shared by decoders.
type Bundle struct {
	// Phones names the phone numbers used by the grammars. Number 0 is the blank.
	Phones   []string
	Grammars []Grammar
	// Model is a model file, or empty for the model that the program embeds.
	Model []byte
}

// A Grammar is one set of sentences to listen for.
type Grammar struct {
	Name string
	// Wake marks a wake phrase, which is spotted in the middle of other speech.
	Wake bool
	// Words are spelled as the author wrote them.
	Words  []string
	Tokens []Token
	// Intent is the intent of a path that has no [OpIntent].
	Intent string
	Ops    []Op
	// Strings are the intents, slot names and values that Ops refer to.
	Strings []string
	Graph   Graph
	// Fillers are pronunciations that may come before, between or after words, and mean nothing.
	Fillers [][]uint8
	// WordCues and FillerCues go with Words and Fillers. A grammar without them is given the longest wait after any word.
	WordCues, FillerCues []Cue
	// Talk describes the last of the Fillers, which only a loose grammar has.
	Talk   []Talk
	Tuning Tuning
	// NGram, if set, gives the costs in place of Graph. That is then a lexicon tree, numbered depth
	// first, and the n-gram's symbols are the numbers of its leaves: one for each pronunciation.
	NGram *NGram
	// Rescore, if set, is a model for a second pass over the word graph.
	Rescore *NGram
	// Menu, if set, gives a path its meaning from its words, in place of Ops.
	Menu *Menu
}

// Dictates reports whether the grammar gives only words, in any order, and no meaning.
func (g *Grammar) Dictates() bool { return g.NGram != nil && g.Menu == nil }

// Tuning holds search settings fitted to one grammar. Zero leaves a setting at its default.
type Tuning struct {
	// SegmentCost is S, the mean cost of a speech segment on the best path.
	SegmentCost float32
	Lambda      float32
	// Window is L, in segment boundaries.
	Window int32
	// Budget is N_epf, the most expansions in a frame.
	Budget int32
}

// None stands for no token or no word.
const None = -1

// A Token is what a path says when it finishes a word or a sentence.
// The tokens of a path, in order, give its text, intent and slots.
type Token struct {
	// Word indexes Grammar.Words, or is None.
	Word int32
	// Grammar.Ops[FirstOp:FirstOp+OpCount] run once the word is said. Tokens may share a range.
	FirstOp, OpCount uint32
}

// A Graph has one phone on each state and no empty transitions. State 0 is the start: it has
// no phone and no arc leads to it. A word begins on leaving the start or a state with a token.
type Graph struct {
	States []State
	Arcs   []Arc
}

// A State is one phone of one or more words.
type State struct {
	// Arcs[FirstArc:FirstArc+ArcCount] leave the state. States may share a range.
	FirstArc, ArcCount uint32
	// Token is said on entering the state, which is then the last phone of a word; or None.
	Token int32
	// FinalToken is said on ending the sentence here; None if it cannot end here.
	FinalToken int32
	FinalCost  float32
	Phone      uint8
	Stress     Stress
	_          [2]byte
}

// Stress is that of a vowel. A path pays for going against it, if the model hears stress.
type Stress uint8

// The stresses.
const (
	AnyStress Stress = iota
	Unstressed
	Stressed
)

// An Arc's Cost is a negative log weight, never below 0, pushed towards the start of the word.
type Arc struct {
	To   uint32
	Cost float32
}
