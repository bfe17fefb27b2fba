package decoder

// A Group is the filling of a tag that is round other tags, with theirs: one line of an order.
type Group struct {
	// Slot is the outer tag's own. Its confidence is that of the whole group.
	Slot
	// Slots were filled inside it, in the order spoken. They include those of any groups within.
	Slots []Slot
}

// Groups ranges over the outermost groups, in the order spoken. It does not allocate.
//
//	for line := range result.Groups {
func (s *Sentence) Groups(yield func(Group) bool) { eachGroup(s.Slots, yield) }

// Groups ranges over those directly inside this one.
func (g Group) Groups(yield func(Group) bool) { eachGroup(g.Slots, yield) }

// Groups ranges over those of Grouped. One that the speaker left unfinished comes last, and has no name.
func (u *Understood) Groups(yield func(Group) bool) { eachGroup(u.Grouped, yield) }

func eachGroup(slots []Slot, yield func(Group) bool) {
	for first := 0; first < len(slots); {
		outermost := first
		for i := first; i < len(slots); i++ {
			if i-slots[i].Holds == first {
				outermost = i
			}
		}
		if outermost > first && !yield(Group{slots[outermost], slots[first:outermost:outermost]}) {
			return
		}
		first = outermost + 1
	}
}
