package network

import (
	"slices"

	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/kernel"
	"github.com/harken-speech/harken/decoder/internal/model"
)

// layers passes a batch of rows, one for each step, down through the blocks. A block
// that looks ahead holds rows back and passes on earlier ones, so near the
// ends of a stream some of the batch's rows are not present.
type layers struct {
	model  *model.Model
	steps  int
	blocks []block

	// Each of these has a part for each step.
	rows    [][]float32
	present []bool
	totals  []float32 // a layer's products, before its scales and bias
	input   levels    // of a layer that has no taps
	scores  [][]float32
	scored  []bool

	// tiled is set if a whole batch is quicker than each step in turn, even though those skip the ReLU's many zeros.
	tiled  bool
	terms  kernel.Terms
	starts []int // of the rows at a separable block's taps
}

func newLayers(arena *alloc.Arena, m *model.Model, steps int) layers {
	widest := max(kernel.InPanels(m.Input.Rows), m.Blocks[0].Expand.Rows, m.Output.Rows)
	mostTaps := 0
	for _, b := range m.Blocks {
		mostTaps = max(mostTaps, len(b.Taps))
	}
	l := layers{
		model:   m,
		steps:   steps,
		blocks:  alloc.Make[block](arena, len(m.Blocks)),
		rows:    newRows(arena, steps, m.Input.Rows),
		present: alloc.Make[bool](arena, steps),
		totals:  alloc.Make[float32](arena, steps*widest),
		tiled:   steps == kernel.Batch && kernel.Batches(),
		terms:   kernel.NewTerms(arena, m.Blocks[0].Project.Columns),
		starts:  alloc.Make[int](arena, mostTaps),
		input:   newLevels(arena, steps, max(m.Blocks[0].Project.Columns, m.Output.Columns)),
		scores:  newRows(arena, steps, m.Output.Rows),
		scored:  alloc.Make[bool](arena, steps),
	}
	for i := range m.Blocks {
		if b := newBlock(arena, &m.Blocks[i], steps); !arena.Planning() {
			l.blocks[i] = b
		}
		if !l.tiled && !arena.Planning() {
			m.Blocks[i].Project.Matrices[0].PrepareForSparse()
		}
	}
	return l
}

func (l *layers) reset() {
	for i := range l.blocks {
		l.blocks[i].reset()
	}
	clear(l.present)
	clear(l.scored)
}

func part[T any](all []T, step, size int) []T { return all[step*size:][:size] }

func (l *layers) idle() bool { return !slices.Contains(l.present, true) }

// enter starts a pass with the input layer.
func (l *layers) enter(frames levels, present []bool) {
	copy(l.present, present)
	if !l.idle() {
		l.setLayer(l.rows, &l.model.Input, frames)
	}
}

func (l *layers) run(t task) {
	b := &l.blocks[t.block]
	if t.matrix == 0 {
		if b.Separable() {
			l.expandSeparable(b)
			return
		}
		b.remember(l.rows, l.present, l.model.NormEpsilon)
		b.delay(l.rows, l.present)
		b.startTotals(l.totals)
	}
	switch tap := int(t.matrix); {
	case tap < len(b.Expand.Matrices) && l.steps == 1:
		b.multiplyTap(l.totals[:b.Expand.Rows], tap, int(t.steps))
	case l.idle():
	case tap < len(b.Expand.Matrices):
		l.multiply(&b.Expand, tap, b.tap(b.Taps[tap], l.steps))
	default:
		l.project(b)
	}
}

// project ends a block.
func (l *layers) project(b *block) {
	l.input.columns = b.Project.Columns
	for step := range l.steps {
		hidden := part(l.totals, step, b.Expand.Rows)
		l.input.scales[step] = quantiseAbout(l.input.row(step), hidden, 0, kernel.Rectify(hidden, b.Expand.Scales, b.Expand.Bias))
	}
	if l.tiled {
		l.addLayer(l.rows, &b.Project, l.input)
		return
	}
	totals := l.totals[:kernel.InPanels(b.Project.Rows)]
	for step, present := range l.present {
		if present {
			clear(totals)
			b.Project.Matrices[0].MultiplySparse(totals, l.input.row(step), l.input.scales[step], &l.terms)
			kernel.AddAffine(l.rows[step], totals, b.Project.Scales, b.Project.Bias)
		}
	}
}

// leave ends a pass with the output layer.
func (l *layers) leave() {
	copy(l.scored, l.present)
	if l.idle() {
		return
	}
	l.input.columns = l.model.Output.Columns
	for step := range l.steps {
		l.input.scales[step] = normalise(l.input.row(step), l.rows[step], strandRoom(&l.model.Output), l.model.NormEpsilon)
	}
	l.setLayer(l.scores, &l.model.Output, l.input)
	for step := range l.steps {
		phones := l.model.Output.Rows - l.model.Marks
		logSoftmax(l.scores[step][:phones], l.totals[:phones])
	}
}

// scoresOf returns one step of the last pass, or nil if it was not present.
func (l *layers) scoresOf(step int) []float32 {
	if !l.scored[step] {
		return nil
	}
	return l.scores[step]
}

func (l *layers) setLayer(dst [][]float32, layer *model.Layer, x levels) {
	for _, row := range dst {
		clear(row)
	}
	l.addLayer(dst, layer, x)
}

// addLayer adds to dst what a layer of one matrix makes of x.
func (l *layers) addLayer(dst [][]float32, layer *model.Layer, x levels) {
	clear(l.totals)
	l.multiply(layer, 0, x)
	for step, present := range l.present {
		if present {
			kernel.AddAffine(dst[step], part(l.totals, step, layer.Rows), layer.Scales, layer.Bias)
		}
	}
}

// multiply adds one of a layer's matrices × x to the totals.
func (l *layers) multiply(layer *model.Layer, matrix int, x levels) {
	layer.Matrices[matrix].Multiply(l.totals[:l.steps*layer.Rows], x.values, x.scales)
}
