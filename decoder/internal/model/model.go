// Package model reads acoustic models; docs/model-format.md describes the file.
package model

import (
	_ "embed"
	"slices"
	"sync"
	"unsafe"

	"github.com/harken-speech/harken/decoder/internal/kernel"
)

// A Model may be shared by any number of decoders.
type Model struct {
	Name      string
	FrontEnd  FrontEnd
	Phones    []string // the blank first
	LogPriors []float32
	// Estimator is nil if the model has not been calibrated in format 3.
	Estimator Estimator
	// calibratedInFormat2 marks the network that was shipped in format 2, and those that were fitted from it.
	calibratedInFormat2 bool
	// LagMs is how much later than a phone's beginning the network marks it, beyond the usual step. Calibration measures it.
	LagMs int

	Stack       int // frames that one step reads
	Stride      int // frames from one step to the next
	NormEpsilon float32

	Input  Layer
	Blocks []Block
	// Output has a row for each phone, and then for each of the Marks, which are all or none.
	Output Layer
	Marks  int
}

// The marks are the log odds that a step's phone starts a word, and that it is a stressed vowel.
const (
	WordStartMark = iota
	StressMark
	allMarks
)

// PrepareForBatches calls the method of that name on every matrix.
func (m *Model) PrepareForBatches() {
	layers := []Layer{m.Input, m.Output}
	for _, b := range m.Blocks {
		layers = append(layers, b.Expand, b.Project)
	}
	for _, layer := range layers {
		for _, matrix := range layer.Matrices {
			matrix.PrepareForBatches()
		}
	}
}

// A Block adds Project(ReLU(Expand(normalised rows at Taps))) to its input.
type Block struct {
	Taps    []int // offsets, in steps
	Expand  Layer // one matrix a tap, unless the block is separable
	Project Layer
	// A separable block has one matrix for all taps. Filters then has, for each tap, a factor for each of that matrix's rows.
	Filters []float32
}

// Separable reports that the block has Filters.
func (b *Block) Separable() bool { return b.Filters != nil }

// A Layer computes Scales × (the sum of its matrices' products) + Bias.
type Layer struct {
	Rows     int
	Columns  int // with the padding
	Scales   []float32
	Bias     []float32
	Matrices []*kernel.Matrix
}

// Ahead returns how many steps after the current one the block reads.
func (b *Block) Ahead() int { return max(0, slices.Max(b.Taps)) }

// Behind returns how many steps before the current one the block reads.
func (b *Block) Behind() int { return max(0, -slices.Min(b.Taps)) }

// As a string it lies with the program's read-only data, and is used from there.
//
//go:embed english.hkm
var english string

var parseEnglish = sync.OnceValues(func() (*Model, error) {
	return Parse(unsafe.Slice(unsafe.StringData(english), len(english)))
})

// Default returns the embedded English model.
func Default() (*Model, error) { return parseEnglish() }
