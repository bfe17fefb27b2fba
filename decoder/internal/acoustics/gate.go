package acoustics

import (
	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/frontend"
	"github.com/harken-speech/harken/decoder/internal/model"
	"github.com/harken-speech/harken/decoder/internal/network"
)

const (
	// catchUpFrames is the most frames that the network takes in one.
	catchUpFrames = 2
	// The gate closes once the network has been sure of blank for blankFrames, and the room has
	// been quiet for as long as the network looks ahead and settleFrames more.
	blankFrames, settleFrames = 15, 12
	sureOfBlank               = -0.02
)

// A gate stands before the normaliser and the network, and rests the network while the room is quiet.
//
// While it is closed, it repeats the last step, which was blank, and keeps the latest frames. Older ones go, a step
// at a time, through the normaliser alone. A sound opens it, and the network then hears the kept frames straight after
// the quiet in which it stopped. They are few enough for it to catch up before the first is due, so no step is late.
type gate struct {
	normaliser *frontend.Normaliser
	network    *network.Network
	stride     int

	detector detector
	// mostKept is 0 if the gate is never to close.
	mostKept int
	// kept is a ring of frames of mel power.
	kept                 []float32
	bands, oldest, count int

	closed            bool
	quietFor, idleFor int
	blank             []float32
	untilStep         int
	skipped           uint64
}

func newGate(arena *alloc.Arena, m *model.Model, n *network.Network, mayClose bool) gate {
	g := gate{normaliser: frontend.NewNormaliser(arena, m.FrontEnd), network: n, stride: m.Stride, bands: m.FrontEnd.MelBands}
	// A model that hardly looks ahead leaves no time to catch up in.
	if most := n.DelayFrames() * (catchUpFrames - 1) / catchUpFrames; mayClose && most >= 3*m.Stride {
		g.mostKept, g.detector = most, newDetector(arena, g.bands)
		g.kept, g.blank = alloc.Make[float32](arena, (most+1)*g.bands), alloc.Make[float32](arena, len(m.Phones))
	}
	return g
}

func (g *gate) reset() {
	g.normaliser.Reset()
	g.network.Reset()
	g.detector.reset()
	g.closed, g.count, g.quietFor, g.idleFor = false, 0, 0, 0
}

// push takes a frame of mel power. It gives a step whenever the network alone would.
func (g *gate) push(power []float32) []float32 {
	if g.mostKept == 0 {
		return g.network.Push(g.normaliser.Apply(power))
	}
	if g.detector.hears(power) {
		g.closed, g.quietFor = false, 0
	}
	if !g.closed && g.count == 0 {
		return g.watch(g.network.Push(g.normaliser.Apply(power)))
	}
	copy(g.frame(g.count), power)
	if g.count++; !g.closed {
		g.catchUp(min(g.count, catchUpFrames))
	} else if g.count > g.mostKept {
		for range g.stride {
			g.normaliseOldest()
			g.skipped++
		}
	}
	if g.untilStep--; g.untilStep > 0 {
		return nil
	}
	g.untilStep = g.stride
	return g.blank
}

// watch closes the gate if neither the detector nor the network has heard anything lately.
func (g *gate) watch(scores []float32) []float32 {
	quietEnough := g.network.DelayFrames() + settleFrames
	g.quietFor, g.idleFor = min(g.quietFor+1, quietEnough), min(g.idleFor+1, blankFrames)
	switch {
	case scores == nil:
	case scores[0] < sureOfBlank:
		g.idleFor = 0
	case g.quietFor == quietEnough && g.idleFor == blankFrames:
		g.closed, g.untilStep = true, g.stride
		copy(g.blank, scores)
	}
	return scores
}

// catchUp drops the network's steps: they are of the quiet, and blanks have gone out for them.
func (g *gate) catchUp(frames int) {
	for range frames {
		g.network.Push(g.normaliseOldest())
	}
}

func (g *gate) frame(age int) []float32 {
	if age += g.oldest; age > g.mostKept {
		age -= g.mostKept + 1
	}
	return g.kept[age*g.bands:][:g.bands]
}

func (g *gate) normaliseOldest() []float32 {
	power := g.frame(0)
	if g.oldest++; g.oldest > g.mostKept {
		g.oldest = 0
	}
	g.count--
	return g.normaliser.Apply(power)
}

func (g *gate) flush() []float32 {
	g.catchUp(g.count)
	g.closed = false
	return g.network.Flush()
}
