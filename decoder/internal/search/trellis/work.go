package trellis

import "github.com/harken-speech/harken/decoder/internal/bound"

// Every search pays the same for an expansion: expansionWork, 1 for each move, and successorWork for each node that it must store.
const expansionWork, successorWork = 12, 2

// MostExpansionWork is what Expand can cost in a graph of a fan-out.
func MostExpansionWork(fanOut int) bound.Budget {
	return bound.Budget(expansionWork + fanOut + successorWork*(fanOut+2))
}

// ChargeTo names the budget that pays for the work from now on.
func (h *History) ChargeTo(budget *bound.Budget) { h.budget = budget }

// Charge pays for a search's own work.
func (h *History) Charge(work int) { *h.budget -= bound.Budget(work) }

// Affords reports that another piece of work may begin.
func (h *History) Affords() bool { return *h.budget > 0 }
