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
	// groupFloor is about the power of the rounding to 16 bits, and keeps digital silence from being a room.
	groupFloor = 30 * groupBands
)

// A detector tells any sound from a room's steady noise, at any gain. It does not try to tell speech from other sounds.
type detector struct {
	recent, room []float32 // the power of each group
}

func newDetector(arena *alloc.Arena, bands int) detector {
	groups := (bands + groupBands - 1) / groupBands
	return detector{alloc.Make[float32](arena, groups), alloc.Make[float32](arena, groups)}
}

func (d *detector) reset() {
	clear(d.recent)
	clear(d.room)
}

// hears takes a frame of mel power. Each float32(a * b) forbids a fused multiply-add, so that every processor decides alike.
func (d *detector) hears(power []float32) (sound bool) {
	for g, recent := range d.recent {
		sum := float32(groupFloor)
		for _, band := range power[g*groupBands : min(len(power), (g+1)*groupBands)] {
			sum += band
		}
		room := d.room[g]
		if room == 0 {
			recent, room = sum, sum
		}
		recent += float32((sum - recent) * smoothing)
		limit, pull := room*riseToHear, float32(roomPull)
		if recent*riseToHear < room {
			pull = roomFall
		}
		sound = sound || recent > limit
		d.recent[g], d.room[g] = recent, room+float32((kernel.Lesser(recent, limit)-room)*pull)
	}
	return sound
}
