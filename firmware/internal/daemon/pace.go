package daemon

import (
	"strings"
	"time"
)

const (
	// turnTime is the longest wait between two looks at the signals.
	turnTime = 20 * time.Millisecond
	// Blocks that come within burstTime share one look at the clients and the backlog, up to burstLength of audio.
	burstTime, burstLength = time.Millisecond, 500 * time.Millisecond
	// While the quiet gate is closed, audio is left to gather for dozeTime: waking costs more than a gated frame does.
	// The network looks much further ahead than this, so no result is later for it.
	dozeTime = 50 * time.Millisecond
)

// pacing is what decides when the loop looks round and when it sleeps.
type pacing struct {
	lastLook  time.Time
	sinceLook time.Duration // of audio
	backlog   time.Duration

	sinceDoze   time.Duration // of audio
	gatedFrames uint64        // when it last thought of dozing
}

// now reads only the monotonic clock, which halves the cost.
func (d *daemon) now() time.Time { return d.started.Add(time.Since(d.started)) }

// looksRound reports whether this turn should make the system calls that the last few may have been spared.
func (d *daemon) looksRound(length time.Duration, now time.Time) bool {
	p := &d.pacing
	if p.sinceLook += length; length > 0 && p.sinceLook < burstLength && now.Sub(p.lastLook) < burstTime {
		return false
	}
	p.lastLook, p.sinceLook = now, 0
	return true
}

// pace holds back an input that can wait.
func (d *daemon) pace(length time.Duration) {
	switch {
	case d.settings.Realtime:
		time.Sleep(d.listener.heard - time.Since(d.started))
	case d.lossless():
		d.waitWhile(d.sink.Queued)
	case d.mayDoze(length):
		d.sink.Poll(d, dozeTime)
	}
}

// mayDoze holds only for ALSA, whose pipe is known to have room. A button is debounced by counting
// frames, and an echo's reference arrives by its own clock, so both need the frames evenly.
func (d *daemon) mayDoze(length time.Duration) bool {
	p := &d.pacing
	if p.sinceDoze += length; p.sinceDoze < dozeTime || p.backlog >= frame {
		return false
	}
	if d.pins.gate != nil || d.echo != nil || !strings.HasPrefix(d.settings.Input, "alsa:") {
		return false
	}
	before := p.gatedFrames
	p.sinceDoze, p.gatedFrames = 0, d.listener.GatedFrames()
	return p.gatedFrames > before && !d.listener.InUtterance() && !d.listener.busy()
}

func (d *daemon) waitWhile(waiting func() bool) {
	for waiting() && d.stopAt.IsZero() {
		d.sink.Poll(d, turnTime)
		now := time.Now()
		d.heedSignals(now)
		d.systemd.Feed(now)
	}
}
