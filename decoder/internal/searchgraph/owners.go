package searchgraph

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
)

// These lead from the numbers of a graph, which may be a union's, back to one grammar's.

// Several reports whether the graph is a union's.
func (g *Graph) Several() bool { return g.union != nil }

// HasAny reports whether any of the graph's grammars passes a test.
func (g *Graph) HasAny(test func(*bundle.Grammar) bool) bool {
	if g.union == nil {
		return test(g.Grammar)
	}
	for i := range g.union.members {
		if test(g.union.members[i].Grammar) {
			return true
		}
	}
	return false
}

// Owner returns the graph of a token's grammar, and the token's number there.
func (g *Graph) Owner(token int32) (owner *Graph, own int32) {
	if g.union == nil {
		return g, token
	}
	m := g.union.ofToken(token)
	return m.Graph, token - m.firstToken
}

// OwnerOfState returns the graph of a state's grammar, once a word has begun.
func (g *Graph) OwnerOfState(state State) *Graph {
	if g.union == nil {
		return g
	}
	return g.union.ofState(state).Graph
}

// Spelling numbers a token's word, alike in all of the graph's grammars. It is bundle.None if there is no word.
func (g *Graph) Spelling(token int32) int32 {
	owner, own := g.Owner(token)
	word := owner.Grammar.Tokens[own].Word
	if g.union == nil || word == bundle.None {
		return word
	}
	return owner.spellings[word]
}

// Assign takes a path with the graph's tokens, and gives it its grammar and that grammar's tokens. It returns
// the grammar's graph, or nil if the path has no token to tell it by; that path gets the Grammar of g.
func (g *Graph) Assign(path *hypothesis.Path) *Graph {
	path.Grammar, path.FirstToken, path.Spellings = g.Grammar, 0, nil
	if g.union == nil {
		return g
	}
	token := path.FinalToken
	for i := 0; token == bundle.None; i++ {
		if i == len(path.Words) {
			return nil
		}
		token = path.Words[i].Token
	}
	m := g.union.ofToken(token)
	path.Grammar, path.FirstToken, path.Spellings = m.Grammar, m.firstToken, m.spellings
	for i := range path.Words {
		if path.Words[i].Token != bundle.None {
			path.Words[i].Token -= m.firstToken
		}
	}
	if path.FinalToken != bundle.None {
		path.FinalToken -= m.firstToken
	}
	return m.Graph
}
