// Package bound holds the two kinds of limit that every stage keeps to: a Capacity for each store, and a Budget for each frame.
package bound

// A Capacity counts the use of one fixed store.
type Capacity struct {
	Name        string
	Limit, Peak int
	Overflows   uint64
}

// Hold notes that the store has this many items.
func (c *Capacity) Hold(items int) { c.Peak = max(c.Peak, items) }

// A Budget is work that a stage may still do in a frame. Its unit is about one visit to a move of the search graph
// or an arc of the lattice. A stage stops once it is spent, and may overrun it by one piece of work.
type Budget int
