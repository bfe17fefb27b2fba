package beam

import (
	"slices"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
)

const histogramBins = 64

// A histogram cuts a list of nodes down to the best few, without sorting it.
type histogram struct {
	// scores[i] ranks node i; the lowest is best.
	scores []float32
	bin    []float32 // the scores of the bin that the cut falls in
}

func newHistogram(arena *alloc.Arena, width int) histogram {
	return histogram{scores: alloc.Make[float32](arena, width), bin: alloc.Make[float32](arena, width)}
}

// cheapest is keep, with each node's cost for its score.
func (h *histogram) cheapest(nodes []trellis.Node, most int, beam float32, history *trellis.History) (kept []trellis.Node, crowded bool) {
	for i := range nodes {
		h.scores[i] = nodes[i].Cost
	}
	return h.keep(nodes, most, beam, history)
}

// keep leaves, in order, the best nodes that score within the beam of the best of all, and
// releases the rest. It also reports whether there were more than most of them.
func (h *histogram) keep(nodes []trellis.Node, most int, beam float32, history *trellis.History) (kept []trellis.Node, crowded bool) {
	scores := h.scores[:len(nodes)]
	history.Charge(2 * len(nodes))
	low, high := trellis.Infinity, -trellis.Infinity
	for _, score := range scores {
		if score < low {
			low = score
		}
		if score > high {
			high = score
		}
	}
	edge, ties := min(high, low+beam), len(nodes)
	if len(nodes) > most {
		edge, ties, crowded = h.cut(scores, low, edge, most)
	}
	kept = nodes[:0]
	for i, score := range scores {
		if score == edge {
			ties--
		}
		if score < edge || score == edge && ties >= 0 {
			kept = append(kept, nodes[i])
		} else {
			history.Release(nodes[i].Backpointer)
		}
	}
	return kept, crowded
}

// cut returns the worst score to keep of those from low to high, and how many that equal it fit.
func (h *histogram) cut(scores []float32, low, high float32, most int) (edge float32, ties int, crowded bool) {
	scale := (histogramBins - 1) / max(high-low, 1e-3)
	binOf := func(score float32) int { return int((score-low)*scale) & (histogramBins - 1) }
	var counts [histogramBins]int32
	within := 0
	for _, score := range scores {
		if score <= high {
			counts[binOf(score)]++
			within++
		}
	}
	if within <= most {
		return high, within, false
	}
	last, spare := 0, most
	for ; int(counts[last]) < spare; last++ {
		spare -= int(counts[last])
	}
	bin := h.bin[:0]
	for _, score := range scores {
		if score <= high && binOf(score) == last {
			bin = append(bin, score)
		}
	}
	slices.Sort(bin)
	edge = bin[spare-1]
	return edge, spare - slices.Index(bin, edge), true
}
