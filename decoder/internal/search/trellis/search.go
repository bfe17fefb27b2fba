package trellis

import (
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

// A Search visits a Trellis a few nodes at a time, as the segments come.
type Search interface {
	// Reset begins an utterance. The Trellis has just been reset.
	Reset()
	// Ready reports whether Push may be called.
	Ready() bool
	// Push copies in the next segment; the last one has End set.
	Push(*segment.Segment)
	// Work does one frame's work and returns the number of expansions, which is at most budget.
	// It stops sooner if the Trellis affords no more.
	Work(budget int) int
	// CaughtUp reports that there is no work until the next Push. After the End
	// segment it becomes true within a bounded number of frames.
	CaughtUp() bool
	// Best returns the best node at the newest boundary, or nil if every path is lost. It means
	// little until the search has caught up, and is valid until the next Push or Work.
	Best() *Node
	// Abreast fills the room of a slice with the nodes at the newest boundary that cost
	// at most limit, and whose latest phone began no earlier than a step.
	Abreast(limit float32, since int32, to []Node) []Node
	// EarlyMoves counts the segments since Reset that came before the search had caught up.
	EarlyMoves() int64
	// Capacities appends the search's own stores.
	Capacities([]*bound.Capacity) []*bound.Capacity
}

// AppendAbreast is Search.Abreast for some of the nodes.
func AppendAbreast(to, nodes []Node, limit float32, since int32) []Node {
	for i := range nodes {
		if node := &nodes[i]; node.LastPhone >= since && node.Cost <= limit && len(to) < cap(to) {
			to = append(to, *node)
		}
	}
	return to
}
