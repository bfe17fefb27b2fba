// Package network runs the phone network on a stream of frames, in int8.
package network

import (
	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/kernel"
	"github.com/harken-speech/harken/decoder/internal/model"
)

// A Network gives one row for every Stride frames: the log posteriors, and any marks.
//
// It gathers a batch of steps, passes them through the layers during the frames in
// which it gathers the next, and then gives out their scores, one every Stride frames.
type Network struct {
	layers
	plan
	pass int // of the plan's cycle

	delayFrames int

	frames   []float32 // the last Stack frames, oldest first
	gathered levels    // the stacked frames of each step of the next batch
	arrived  []bool    // which of those steps are inside the stream

	untilStart  int // frames before the first step can be gathered
	tick        int // frames since the first step of the batch was gathered
	untilCentre int // frames before the next one that is the centre of a step
	owed        int // steps whose centre has come and whose scores have not gone
	padding     int // frames of zeros that Flush has added
}

// New returns a network with the least delay. It takes its memory from arena.
func New(arena *alloc.Arena, m *model.Model) *Network { return newNetwork(arena, m, 1) }

// NewBatched returns a network that reads each weight once for several steps.
// It gives the same scores as New's for less work, but later.
func NewBatched(arena *alloc.Arena, m *model.Model) *Network {
	return newNetwork(arena, m, kernel.Batch)
}

func newNetwork(arena *alloc.Arena, m *model.Model, steps int) *Network {
	n := &Network{
		layers:   newLayers(arena, m, steps),
		frames:   alloc.Make[float32](arena, m.Stack*m.FrontEnd.InputSize()),
		gathered: newLevels(arena, steps, m.Input.Columns),
		arrived:  alloc.Make[bool](arena, steps),
	}
	if steps == kernel.Batch && !arena.Planning() {
		m.PrepareForBatches()
	}
	n.plan = newPlan(arena, m, steps)
	n.delayFrames = n.addUpDelay()
	n.Reset()
	return n
}

// Reset starts a new stream.
func (n *Network) Reset() {
	n.reset()
	clear(n.frames)
	n.pass = 0
	n.untilStart, n.tick, n.untilCentre, n.owed, n.padding = n.framesAhead(), 0, 0, 0, 0
}

// framesAhead is the number of frames that a step reads after its centre.
func (n *Network) framesAhead() int { return (n.model.Stack - 1) / 2 }

// DelayFrames returns how many frames after a step's centre Push gives its scores.
func (n *Network) DelayFrames() int { return n.delayFrames }

func (n *Network) addUpDelay() int {
	steps := 2*n.steps - 1
	for i := range n.model.Blocks {
		steps += n.model.Blocks[i].Ahead()
	}
	return n.framesAhead() + steps*n.model.Stride - 1
}

// Push takes one frame and does an even share of the work. It returns the
// next step's log posteriors, valid until the next call, or nil.
// After Flush, it starts a new stream.
func (n *Network) Push(input []float32) []float32 {
	if n.padding > 0 {
		n.Reset()
	}
	if n.untilCentre == 0 {
		n.untilCentre = n.model.Stride
		n.owed++
	}
	n.untilCentre--
	copy(n.shiftFrames(), input)
	return n.work()
}

// Flush ends the stream. It returns the remaining steps, one a call, and then nil.
// All its calls together do the work of at most DelayFrames frames.
func (n *Network) Flush() []float32 {
	for n.owed > 0 {
		n.padding++
		clear(n.shiftFrames())
		if scores := n.work(); scores != nil {
			return scores
		}
	}
	n.padding = max(n.padding, 1)
	return nil
}

func (n *Network) shiftFrames() (newest []float32) {
	return n.frames[copy(n.frames, n.frames[len(n.frames)/n.model.Stack:]):]
}

func (n *Network) work() []float32 {
	if n.untilStart > 0 {
		n.untilStart--
		return nil
	}
	stride, period := n.model.Stride, n.steps*n.model.Stride
	if n.tick%stride == 0 {
		n.gather(n.tick / stride)
	}
	// A pass starts in the frame that completes its batch.
	n.doShare((n.tick + stride) % period)
	n.tick = (n.tick + 1) % period
	if n.tick%stride != 0 {
		return nil
	}
	scores := n.scoresOf((n.tick/stride + 1) % n.steps)
	if scores != nil {
		n.owed--
	}
	return scores
}

func (n *Network) gather(step int) {
	n.arrived[step] = n.padding <= n.framesAhead()
	n.gathered.scales[step] = quantise(n.gathered.row(step), n.frames, strandRoom(&n.model.Input))
}

func (n *Network) doShare(share int) {
	if share == 0 {
		n.enter(n.gathered, n.arrived)
	}
	for _, t := range n.share(n.pass, share) {
		n.run(t)
	}
	if share == n.steps*n.model.Stride-1 {
		n.leave()
		n.pass++
		if n.pass == n.passes {
			n.pass = 0
		}
	}
}
