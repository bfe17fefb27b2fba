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
	// A step that is surely a phone keeps the gate open for phoneFrames more, up to mostHeldFrames, and a doubtful one for
	// less. So speech that the detector loses is heard to its end, and a noise that the network half hears is not.
	phoneFrames, mostHeldFrames = 11, 45
	// After a break the gate stays open for waryFrames more: the detector knows speech by its start, which may have been lost.
	// The network too may hear no phones for a while, until its normaliser has found the room.
	waryFrames = 150
	// unheard is the most that a phone scores while the gate is closed.
	unheard = -9
)

// A gate stands between the normaliser and the network, and rests the network while nobody speaks.
//
// While it is closed, it gives blanks and keeps the latest frames. Older ones are
// dropped, a step at a time. The detector opens it, and the network then hears the kept frames straight after
// the quiet in which it stopped. No blank has gone out for them yet. Their steps may come late, but
// the network has caught up by the time that the step in which the gate opened is due.
type gate struct {
	normaliser *frontend.Normaliser
	network    *network.Network
	stride     int

	detector detector
	// mostKept is 0 if the gate is never to close.
	mostKept int
	// kept is a ring of the network's inputs.
	kept                []float32
	size, oldest, count int

	closed bool
	// quietFor counts the frames since the detector heard speech, and heldFor those that the network's phones have bought.
	quietFor int
	heldFor  float32
	// held is the blank while the gate is closed, and a late step while it catches up.
	held      []float32
	untilStep int
	// answered counts the steps for which a blank has gone out, and which the network has yet to give.
	answered int
	skipped  uint64
}

func newGate(arena *alloc.Arena, m *model.Model, n *network.Network, mayClose bool) gate {
	g := gate{normaliser: frontend.NewNormaliser(arena, m.FrontEnd), network: n, stride: m.Stride, size: m.FrontEnd.InputSize()}
	// A model that hardly looks ahead leaves no time to catch up in, and one with a step in every frame no room.
	if most := n.DelayFrames() - m.Stride; mayClose && canDetect(m) && most >= 3*m.Stride && m.Stride >= catchUpFrames {
		g.mostKept, g.detector = most, newDetector(arena, m)
		g.kept, g.held = alloc.Make[float32](arena, (most+1)*g.size), alloc.Make[float32](arena, m.Output.Rows)
	}
	return g
}

func (g *gate) reset() {
	g.normaliser.Reset()
	g.network.Reset()
	if g.mostKept > 0 {
		g.detector.reset()
	}
	g.count, g.heldFor, g.answered = 0, 0, 0
	g.openAtBreak()
}

func (g *gate) openAtBreak() { g.closed, g.quietFor = false, -waryFrames }

// push takes a frame of mel power. It gives as many steps as the network alone would, and at the same times except while it catches up.
func (g *gate) push(power []float32) []float32 {
	input := g.normaliser.Apply(power)
	if g.mostKept == 0 {
		return g.network.Push(input)
	}
	if g.detector.hears(power, input) {
		g.closed, g.quietFor = false, min(g.quietFor, 0)
	}
	if !g.closed && g.count == 0 {
		return g.watch(g.network.Push(input))
	}
	copy(g.frame(g.count), input)
	g.count++
	if !g.closed {
		return g.catchUp(catchUpFrames)
	}
	if g.count > g.mostKept {
		for range g.stride {
			g.takeOldest()
			g.skipped++
		}
		g.answered--
	}
	g.untilStep--
	if g.untilStep > 0 {
		return nil
	}
	g.untilStep = g.stride
	g.answered++
	return g.held
}

// watch closes the gate once the network has scored all that the detector heard, and has heard no phones lately.
func (g *gate) watch(scores []float32) []float32 {
	g.quietFor = min(g.quietFor+1, g.network.DelayFrames())
	if scores == nil {
		return nil
	}
	// The conversion forbids a fused multiply-add, so that every processor decides alike.
	bought := float32(phoneFrames * min(1, -scores[0]))
	g.heldFor = min(max(0, g.heldFor+bought-float32(g.stride)), mostHeldFrames)
	if g.quietFor == g.network.DelayFrames() && g.heldFor == 0 {
		g.closed, g.untilStep = true, g.stride
		makeBlank(g.held[:copy(g.held, scores)], unheard)
	}
	return scores
}

// catchUp gives the network kept frames, too few to make two steps. It drops a step that has been answered.
func (g *gate) catchUp(frames int) (step []float32) {
	for range min(frames, g.count) {
		switch scores := g.network.Push(g.takeOldest()); {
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
	age += g.oldest
	if age > g.mostKept {
		age -= g.mostKept + 1
	}
	return g.kept[age*g.size:][:g.size]
}

func (g *gate) takeOldest() []float32 {
	input := g.frame(0)
	g.oldest++
	if g.oldest > g.mostKept {
		g.oldest = 0
	}
	g.count--
	return input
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
