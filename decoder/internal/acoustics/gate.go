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
// the quiet in which it stopped. No blank has gone out for them yet. Their steps may come late, but
// the network has caught up by the time that the sound's own step is due.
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
	// held is the blank while the gate is closed, and a late step while it catches up.
	held      []float32
	untilStep int
	// answered counts the steps for which a blank has gone out, and which the network has yet to give.
	answered int
	skipped  uint64
}

func newGate(arena *alloc.Arena, m *model.Model, n *network.Network, mayClose bool) gate {
	g := gate{normaliser: frontend.NewNormaliser(arena, m.FrontEnd), network: n, stride: m.Stride, bands: m.FrontEnd.MelBands}
	// A model that hardly looks ahead leaves no time to catch up in, and one with a step in every frame no room.
	if most := n.DelayFrames() - m.Stride; mayClose && most >= 3*m.Stride && m.Stride >= catchUpFrames {
		g.mostKept, g.detector = most, newDetector(arena, g.bands)
		g.kept, g.held = alloc.Make[float32](arena, (most+1)*g.bands), alloc.Make[float32](arena, len(m.Phones))
	}
	return g
}

func (g *gate) reset() {
	g.normaliser.Reset()
	g.network.Reset()
	g.detector.reset()
	g.closed, g.count, g.quietFor, g.idleFor, g.answered = false, 0, 0, 0, 0
}

// push takes a frame of mel power. It gives as many steps as the network alone would, and at the same times except while it catches up.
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
		return g.catchUp(catchUpFrames)
	}
	if g.count > g.mostKept {
		for range g.stride {
			g.normaliseOldest()
			g.skipped++
		}
		g.answered--
	}
	if g.untilStep--; g.untilStep > 0 {
		return nil
	}
	g.untilStep = g.stride
	g.answered++
	return g.held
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
		copy(g.held, scores)
	}
	return scores
}

// catchUp gives the network kept frames, too few to make two steps. It drops a step that has been answered.
func (g *gate) catchUp(frames int) (step []float32) {
	for range min(frames, g.count) {
		switch scores := g.network.Push(g.normaliseOldest()); {
		case scores == nil:
		case g.answered > 0:
			g.answered--
		default:
			step = g.held[:copy(g.held, scores)]
		}
	}
	return step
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
	g.closed = false
	for g.count > 0 {
		if scores := g.catchUp(1); scores != nil {
			return scores
		}
	}
	return g.network.Flush()
}
