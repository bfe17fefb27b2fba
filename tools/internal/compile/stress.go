package compile

import (
	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/language"
)

// addStress marks the vowels of the pronunciations whose stress the language gives. A longer word that shares such a state takes its stress too.
func (c *compiler) addStress(g *bundle.Grammar) {
	walked := map[uint32]bool{}
	for i := range g.Graph.States {
		s := &g.Graph.States[i]
		if (i == 0 || s.Token != bundle.None) && s.ArcCount > 0 && !walked[s.FirstArc] {
			walked[s.FirstArc] = true
			for _, pattern := range c.language.StressPatterns {
				markStress(g, s, pattern)
			}
		}
	}
}

// markStress reports that the rest of a pronunciation leads from a state to the end of a word.
func markStress(g *bundle.Grammar, from *bundle.State, rest language.StressPattern) (found bool) {
	for _, arc := range g.Graph.Arcs[from.FirstArc:][:from.ArcCount] {
		switch to := &g.Graph.States[arc.To]; {
		case g.NGram != nil && to.Phone == bundle.ClassPhone:
			markStress(g, to, rest)
		case to.Phone != rest[0].Phone || (to.Token != bundle.None) != (len(rest) == 1):
		case len(rest) == 1 || markStress(g, to, rest[1:]):
			to.Stress, found = max(to.Stress, rest[0].Stress), true
		}
	}
	return found
}
