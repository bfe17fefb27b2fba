package echo

import (
	"slices"
	"testing"
	"time"
)

// A loopback gives its samples as they come due.
type loopback struct {
	samples    []int16
	due, taken int
}

func (l *loopback) Next() []int16 {
	if l.taken+blockSamples > min(l.due, len(l.samples)) {
		return nil
	}
	l.taken += blockSamples
	return l.samples[l.taken-blockSamples : l.taken]
}

func (l *loopback) Lead() time.Duration {
	return time.Duration(l.due-l.taken) * time.Second / second
}

func TestADeviceIsFollowedWhateverItsTiming(t *testing.T) {
	// The second prompt begins between two blocks.
	const pause, resumption = 5 * second, 7*second + 57
	prompt := slices.Concat(silence(second/2), talk(1, pause-second/2), silence(resumption-pause), talk(3, 12*second-resumption))
	voice := slices.Concat(silence(10*second), talk(2, 2*second))
	microphone, played := record(usualRoom.echo(prompt), voice), rounded(prompt)
	for name, c := range map[string]struct {
		samples []int16
		// due is how many have been given by a time.
		due func(now int) int
	}{
		"steady":                    {played, func(now int) int { return now }},
		"opened a second before":    {slices.Concat(make([]int16, second), played), func(now int) int { return now + second }},
		"in periods of 64 ms":       {played, func(now int) int { return now / 1024 * 1024 }},
		"held up for 70 ms":         {played, func(now int) int { return min(now, max(8*second, now/(8*second+1120)*now)) }},
		"loses 100 ms between them": {slices.Concat(played[:6*second], played[61*second/10:]), func(now int) int { return max(min(now, 6*second), now-second/10) }},
		"gives only the prompts": {slices.Concat(played[second/2:pause], played[resumption:]), func(now int) int {
			return max(0, min(now, pause)-second/2) + max(0, now-resumption)
		}},
	} {
		device := &loopback{samples: c.samples}
		got := run(microphone, func(canceller *Canceller, at int) {
			device.due = c.due(at + blockSamples)
			canceller.Follow(device)
		})
		left, fidelity := loudestDB(got.samples[:10*second-windowSamples]), got.fidelity(voice, 10*second, 119*second/10)
		if left > maskedDB || fidelity < clearDB || got.spoiltIn(3*second, 12*second) {
			t.Errorf("%s: the echo is left at %.0f dB, and the voice is clear by %.0f dB; %+v, spoilt at %v", name, left, fidelity, got.Status(), got.spoilt[len(got.spoilt)-1])
		}
	}
}

func TestTwoClocksStayInStepForLongerThanTheDelayAllows(t *testing.T) {
	// The device falls 40 ms behind, mostly in the silence, where there is no echo to show it.
	const parts, length = 300, 100 * second
	prompt := slices.Concat(silence(second/2), talk(1, 10*second), silence(length), talk(2, length/5), silence(second/2))
	heard, device := room{1, 10, 0.5}.echo(slower(prompt, parts)), &loopback{samples: rounded(prompt)}
	got := run(record(heard), func(c *Canceller, at int) {
		device.due = at + blockSamples - int(float64(at)*parts/1e6)
		c.Follow(device)
	})
	if left, s := loudestDB(got.samples), got.Status(); left > maskedDB || s.ReductionDB < 15 || s.DelayMs < -10 || s.DelayMs > 30 || got.spoiltIn(5*second, len(prompt)) {
		t.Errorf("the echo is left at %.0f dB; %+v", left, s)
	}
}

func TestWhatIsHeardOutOfStepWithTheDeviceIsSpoilt(t *testing.T) {
	const from, heldUp = 6 * second, 4 * second / 10
	for name, c := range map[string]struct {
		prompt []float64
		spoilt bool
	}{
		"in a prompt":         {talk(1, 10*second), true},
		"as a prompt begins":  {slices.Concat(talk(1, 4*second), silence(2*second+heldUp/4), talk(3, 4*second)), true},
		"between two prompts": {slices.Concat(talk(1, 4*second), silence(4*second), talk(3, 2*second)), false},
	} {
		// The microphone is held up, and then gives its backlog at once. What the device gave meanwhile has been dropped.
		device := &loopback{samples: rounded(c.prompt)}
		got := run(record(usualRoom.echo(c.prompt)), func(canceller *Canceller, at int) {
			if at == from {
				device.due, device.taken = from+heldUp, from+heldUp
				canceller.LoseTime()
			}
			device.due = max(device.due, at+blockSamples)
			canceller.Follow(device)
		})
		if got.spoiltIn(from-second/10, from+heldUp) != c.spoilt || got.spoiltIn(8*second, len(c.prompt)) {
			t.Errorf("%s: last spoilt at %d", name, got.spoilt[len(got.spoilt)-1])
		}
		if left := loudestDB(got.samples[7*second : len(c.prompt)-windowSamples]); left > maskedDB {
			t.Errorf("%s: the echo is then left at %.0f dB", name, left)
		}
	}
}

func TestAVoiceOverAPromptIsSpoiltWhenTheDeviceSkips(t *testing.T) {
	const from, lost = 7 * second, second / 10
	prompt, voice := talk(1, 10*second), slices.Concat(silence(6*second), talk(2, 2*second))
	played := rounded(prompt)
	device := &loopback{samples: slices.Concat(played[:from], played[from+lost:])}
	got := run(record(usualRoom.echo(prompt), voice), func(c *Canceller, at int) {
		now := at + blockSamples
		device.due = max(min(now, from), now-lost)
		c.Follow(device)
	})
	if got.spoiltIn(3*second, from-second/10) || !got.spoiltIn(from-second/10, from+2*lost) {
		t.Errorf("last spoilt at %d", got.spoilt[len(got.spoilt)-1])
	}
}
