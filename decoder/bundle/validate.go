package bundle

import (
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
)

const (
	maxPhones = 256
	// maxCost keeps sums of costs finite.
	maxCost   = 1e6
	maxWindow = 1 << 12
	maxBudget = 1 << 24
)

// Validate reports the first way in which the bundle breaks the rules that decoding relies on.
// It does not look inside Model: the decoder checks that when it is made.
func (b *Bundle) Validate() error {
	if err := b.validate(); err != nil {
		return fmt.Errorf("invalid bundle: %w", err)
	}
	return nil
}

func (b *Bundle) validate() error {
	if len(b.Phones) < 2 || len(b.Phones) > maxPhones {
		return fmt.Errorf("it has %d phones, not 2 to %d", len(b.Phones), maxPhones)
	}
	for i, phone := range b.Phones {
		if phone == "" || slices.Index(b.Phones, phone) != i {
			return fmt.Errorf("phone %d has no name of its own", i)
		}
	}
	if len(b.Grammars) == 0 || len(b.Grammars) > maxGrammars {
		return fmt.Errorf("it has %d grammars, not 1 to %d", len(b.Grammars), maxGrammars)
	}
	names := map[string]bool{}
	for i := range b.Grammars {
		g := &b.Grammars[i]
		if names[g.Name] {
			return fmt.Errorf("two grammars are named %q", g.Name)
		}
		names[g.Name] = true
		if err := g.validate(len(b.Phones)); err != nil {
			return fmt.Errorf("grammar %q: %w", g.Name, err)
		}
	}
	return nil
}

func (g *Grammar) validate(phones int) error {
	// Each check relies on those before it.
	for _, check := range []func() error{
		g.validateText,
		g.validateOps,
		g.validateTokens,
		g.Graph.validateArcs,
		func() error { return g.validateStates(phones) },
		g.validatePaths,
		func() error { return g.validateTalk(phones) },
		func() error { return g.validateFillers(phones) },
		g.Tuning.validate,
		g.validateNGrams,
		g.Menu.validate,
	} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (g *Grammar) validateText() error {
	for _, list := range [][]string{{g.Name, g.Intent}, g.Words, g.Strings} {
		for _, s := range list {
			if !utf8.ValidString(s) {
				return fmt.Errorf("%.40q is not UTF-8", s)
			}
		}
	}
	if i := slices.Index(g.Words, ""); i >= 0 {
		return fmt.Errorf("word %d is empty", i)
	}
	return nil
}

func (g *Grammar) validateOps() error {
	for i, op := range g.Ops {
		var least, limit uint32
		switch op.Kind {
		case OpIntent, OpFill, OpDefault, OpLiteral, OpRewrite, OpChoices:
			limit = uint32(len(g.Strings))
		case OpOpen:
			limit = 1
		case OpFormat:
			limit = formatCount
		case OpAdd, OpScale:
			least, limit = 1, maxOperand+1
		case OpField:
			limit = FieldCount
		case OpChar:
			limit = utf8.RuneSelf
		default:
			return fmt.Errorf("operation %d is of the unknown kind %d", i, op.Kind)
		}
		if op.Arg < least || op.Arg >= limit {
			return fmt.Errorf("operation %d has the argument %d, which is out of range", i, op.Arg)
		}
	}
	return nil
}

func within(first, count uint32, length int) bool {
	return uint64(first)+uint64(count) <= uint64(length)
}

func indexOrNone(index int32, length int) bool { return index >= None && int(index) < length }

// isCost is false for NaN too.
func isCost(cost float32) bool { return cost >= 0 && cost <= maxCost }

func (g *Grammar) validateTokens() error {
	for i, token := range g.Tokens {
		if !indexOrNone(token.Word, len(g.Words)) {
			return fmt.Errorf("token %d has word %d, which does not exist", i, token.Word)
		}
		if token.OpCount > MaxTokenOps || !within(token.FirstOp, token.OpCount, len(g.Ops)) {
			return fmt.Errorf("token %d has operations out of range", i)
		}
	}
	return nil
}

func (g *Graph) validateArcs() error {
	for i, arc := range g.Arcs {
		if arc.To == 0 || arc.To >= uint32(len(g.States)) {
			return fmt.Errorf("arc %d leads to state %d, which is the start or does not exist", i, arc.To)
		}
		if !isCost(arc.Cost) {
			return fmt.Errorf("arc %d has the cost %v", i, arc.Cost)
		}
	}
	return nil
}

func (g *Grammar) validateStates(phones int) error {
	if len(g.Graph.States) == 0 {
		return errors.New("it has no states")
	}
	for i, s := range g.Graph.States {
		problem := ""
		switch {
		case !within(s.FirstArc, s.ArcCount, len(g.Graph.Arcs)):
			problem = "has arcs out of range"
		case s.ArcCount > MaxFanOut:
			problem = fmt.Sprintf("has %d arcs; the limit is %d", s.ArcCount, MaxFanOut)
		case !indexOrNone(s.Token, len(g.Tokens)) || !indexOrNone(s.FinalToken, len(g.Tokens)):
			problem = "has a token that does not exist"
		case !isCost(s.FinalCost):
			problem = fmt.Sprintf("has the final cost %v", s.FinalCost)
		case i == 0 && (s.Phone != 0 || s.Token != None):
			problem = "is the start, but has a phone or a token"
		case i > 0 && (s.Phone == 0 && g.NGram == nil || int(s.Phone) >= phones):
			problem = fmt.Sprintf("has phone %d, which is the blank or does not exist", s.Phone)
		case s.Stress > Stressed:
			problem = fmt.Sprintf("has the stress %d", s.Stress)
		case i > 0 && s.Token == None && s.FinalToken != None:
			problem = "ends a sentence inside a word"
		case s.FinalToken != None && g.Tokens[s.FinalToken].Word != None:
			problem = "has a word on its final token"
		case s.ArcCount == 0 && s.FinalToken == None:
			problem = "is a dead end"
		}
		if problem != "" {
			return fmt.Errorf("state %d %s", i, problem)
		}
	}
	return nil
}

// validatePaths checks that some sentence ends, and that every path closes just the spans it opened.
func (g *Grammar) validatePaths() error {
	states := g.Graph.States
	// On entering each state; 0 until it is reached.
	depthPlusOne := make([]uint8, len(states))
	depthPlusOne[0] = 1
	ends := false
	for stack := []uint32{0}; len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		s := &states[at]
		depth := g.depthAfter(s.Token, int(depthPlusOne[at])-1)
		if depth < 0 || s.FinalToken != None && g.depthAfter(s.FinalToken, depth) != 0 {
			return fmt.Errorf("the spans of a path through state %d do not nest, or nest deeper than %d", at, MaxNesting)
		}
		ends = ends || s.FinalToken != None
		for _, arc := range g.Graph.Arcs[s.FirstArc:][:s.ArcCount] {
			if depthPlusOne[arc.To] == 0 {
				depthPlusOne[arc.To] = uint8(depth + 1)
				stack = append(stack, arc.To)
			} else if depthPlusOne[arc.To] != uint8(depth+1) {
				return fmt.Errorf("paths reach state %d with different spans open", arc.To)
			}
		}
	}
	if !ends {
		return errors.New("no path ends a sentence")
	}
	return nil
}

// depthAfter returns the spans open after a token, or -1 if they leave the allowed range.
func (g *Grammar) depthAfter(token int32, depth int) int {
	if token == None {
		return depth
	}
	t := g.Tokens[token]
	for _, op := range g.Ops[t.FirstOp:][:t.OpCount] {
		switch op.Kind {
		case OpOpen:
			depth++
		case OpFill, OpRewrite, OpFormat, OpChoices:
			depth--
		}
		if depth < 0 || depth > MaxNesting {
			return -1
		}
	}
	return depth
}

func (g *Grammar) validateFillers(phones int) error {
	total := 0
	for i, filler := range g.PlainFillers() {
		if len(filler) == 0 || len(filler) > MaxFillerPhones {
			return fmt.Errorf("filler %d has %d phones, not 1 to %d", i, len(filler), MaxFillerPhones)
		}
		total += len(filler)
		if total > MaxAllFillerPhones {
			return fmt.Errorf("its fillers have more than %d phones in all", MaxAllFillerPhones)
		}
		if slices.Min(filler) == 0 || int(slices.Max(filler)) >= phones {
			return fmt.Errorf("filler %d has a phone that is the blank or does not exist", i)
		}
	}
	return nil
}

func (t Tuning) validate() error {
	if !isCost(t.SegmentCost) || !isCost(t.Lambda) || t.Window < 0 || t.Window > maxWindow || t.Budget < 0 || t.Budget > maxBudget {
		return fmt.Errorf("its tuning %+v is out of range", t)
	}
	return nil
}
