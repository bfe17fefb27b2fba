package acoustics

import (
	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/kernel"
)

const (
	// Bands are summed in groups, and smoothed over a few frames, so that steady noise varies little.
	groupBands, smoothing = 8, 0.3
	// A group is heard when it has riseToHear times the room's power: 3 dB more.
	riseToHear = 2
	// The room's power follows with a time constant of half a second. A loud sound can lift it only
	// by 9 dB a second, and once that is over it falls five times as fast.
	roomPull, roomFall = 0.02, 0.1
	// In a room that is not steady, it must also rise as far over the peaks of the last two stretches, or 9 dB over their troughs.
	stretchFrames, mostUsualRise = 12, 8
	// groupFloor is about the power of the rounding to 16 bits, and keeps digital silence from being a room.
	groupFloor = 30 * groupBands
)

// A detector tells any sound from a room's own noise, at any gain. It does not try to tell speech from other sounds.
type detector struct {
	groups []group
	frames int // of the present stretch
}

// A group has the powers of a few neighbouring bands.
type group struct {
	recent, room float32
	// usual is the most that the room's own ups and downs explain, going by the last two stretches.
	usual         float32
	present, last span
}

type span struct{ low, high float32 }

func newDetector(arena *alloc.Arena, bands int) detector {
	return detector{groups: alloc.Make[group](arena, (bands+groupBands-1)/groupBands)}
}

func (d *detector) reset() {
	clear(d.groups)
	d.frames = 0
}

// hears takes a frame of mel power.
func (d *detector) hears(power []float32) (sound bool) {
	for i := range d.groups {
		sum := float32(groupFloor)
		for _, band := range power[i*groupBands : min(len(power), (i+1)*groupBands)] {
			sum += band
		}
		sound = d.groups[i].hears(sum) || sound
	}
	if d.frames++; d.frames == stretchFrames {
		d.frames = 0
		for i := range d.groups {
			d.groups[i].endStretch()
		}
	}
	return sound
}

// Each float32(a * b) forbids a fused multiply-add, so that every processor decides alike.
func (g *group) hears(power float32) bool {
	if g.room == 0 {
		g.recent, g.room = power, power
	}
	g.recent += float32((power - g.recent) * smoothing)
	g.present = span{kernel.Lesser(g.present.low, g.recent), kernel.Greater(g.present.high, g.recent)}
	limit, pull := g.room*riseToHear, float32(roomPull)
	if g.recent*riseToHear < g.room {
		pull = roomFall
	}
	g.room += float32((kernel.Lesser(g.recent, limit) - g.room) * pull)
	return g.recent > kernel.Greater(limit, g.usual)
}

func (g *group) endStretch() {
	g.usual = min(max(g.present.high, g.last.high)*riseToHear, min(g.present.low, g.last.low)*mostUsualRise)
	g.last, g.present = g.present, span{g.recent, g.recent}
}
