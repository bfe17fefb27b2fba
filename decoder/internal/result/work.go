package result

import (
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/hypothesis"
)

const sentenceWork, wordWork = 16, 6

// Work is what it costs to write a path out, as a partial, a result or an alternative.
func Work(path *hypothesis.Path) bound.Budget {
	return bound.Budget(sentenceWork + wordWork*len(path.Words))
}
