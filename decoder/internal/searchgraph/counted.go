package searchgraph

import "github.com/harken-speech/harken/decoder/bundle"

// midSentenceTokens marks each token after whose word, somewhere in the grammar, a sentence must go on.
func midSentenceTokens(grammar *bundle.Grammar) []bool {
	tokens, words := map[int32]bool{}, map[int32]bool{}
	for i := range grammar.Graph.States {
		if state := &grammar.Graph.States[i]; state.Token != bundle.None && state.FinalToken == bundle.None {
			tokens[state.Token] = true
		}
	}
	for i, token := range grammar.Tokens {
		if tokens[int32(i)] && token.Word != bundle.None {
			words[token.Word] = true
		}
	}
	marks := make([]bool, len(grammar.Tokens))
	for i, token := range grammar.Tokens {
		marks[i] = words[token.Word]
	}
	return marks
}

// Counted reports whether a token's word also comes in the middle of sentences, as the digits of a code do.
// Only the count then shows a sentence to be over, and the speaker may be counting otherwise. The graph is one grammar's.
func (g *Graph) Counted(token int32) bool {
	return int(token) < len(g.midSentence) && g.midSentence[token]
}
