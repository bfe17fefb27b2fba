package daemon

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/harken-speech/harken/boards"
	"github.com/harken-speech/harken/boards/link"
	"github.com/harken-speech/harken/firmware/internal/config"
	"github.com/harken-speech/harken/firmware/internal/echo"
	"github.com/harken-speech/harken/firmware/internal/protocol"
)

// A canceller joins echo cancellation to its reference. It is nil where there is none.
type canceller struct {
	*echo.Canceller
	// reference is nil if it is a channel of the input. A device keeps its own time, and a file is read in step with the input.
	reference *boards.Source
	isDevice  bool
	down      bool
	// changed is told why the reference has failed, and nil when it is back.
	changed func(error)

	input    *boards.Source
	overruns uint64

	// A health message points at these.
	report protocol.Echo
	status echo.Status
}

func openCanceller(settings *config.Config, process Process, changed func(error)) (_ *canceller, err error) {
	if !settings.CancelsEcho() {
		return nil, nil
	}
	c := &canceller{Canceller: echo.New(), isDevice: strings.HasPrefix(settings.Reference, "alsa:"), changed: changed}
	if c.isDevice && isRecording(settings, process) && !settings.Realtime {
		return nil, usageError{errors.New("a recording is read flat out, so it cannot keep time with an alsa: reference")}
	}
	if path, isFile := strings.CutPrefix(settings.Reference, "file:"); isFile {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("the reference: %s is not a regular file, and waiting for it would hold up the microphone", path)
		}
	}
	if settings.Reference != "" {
		c.reference, err = boards.Open(settings.Reference, boards.Config{PCM: settings.ReferencePCM, Wait: settings.WaitForSource, Drivers: process.Drivers})
		if err != nil {
			return nil, fmt.Errorf("the reference: %w", err)
		}
	}
	return c, nil
}

func (c *canceller) close() {
	if c != nil && c.reference != nil {
		_ = c.reference.Close()
	}
}

// sourceModel has a link refuse features and scores when there is a reference.
func sourceModel(settings *config.Config, model link.Model) link.Model {
	if settings.CancelsEcho() {
		return link.Model{}
	}
	return model
}

func explainRefusal(settings *config.Config, err error) error {
	if settings.CancelsEcho() && errors.Is(err, link.ErrRefused) {
		return fmt.Errorf("%w; with a reference the link must carry samples, since echo cannot be taken out of features or scores", err)
	}
	return err
}

// hear is the Hear of echo.Canceller, for a block of samples from the input.
func (c *canceller) hear(block *boards.Block, input *boards.Source) (samples []int16, spoilt bool) {
	switch {
	case c.reference == nil:
		c.Play(block.Reference)
	case c.isDevice:
		c.input = input
		c.Follow(c)
	default:
		c.Play(c.take(c.readFile()))
	}
	return c.Hear(block.Samples)
}

// readFile waits, since a block that was skipped would change the delay.
func (c *canceller) readFile() (block boards.Block, err error) {
	for block.Kind == boards.Idle && err == nil {
		block, err = c.reference.Read()
	}
	return block, err
}

// Next is for echo.Device.
func (c *canceller) Next() []int16 { return c.take(c.reference.Poll()) }

// Lead is for echo.Device.
func (c *canceller) Lead() time.Duration { return c.reference.Backlog() - c.input.Backlog() }

// take returns the samples of a block of the reference, if it has any.
func (c *canceller) take(block boards.Block, err error) []int16 {
	switch {
	case block.Kind == boards.Recovered:
		c.down = false
		c.changed(nil)
		return c.Next()
	case block.Err != nil:
		c.down = true
		c.changed(block.Err)
	case err != nil && !errors.Is(err, io.EOF) && !c.down:
		c.down = true
		c.changed(err)
	}
	return block.Samples
}

func (c *canceller) health() *protocol.Echo {
	if c == nil {
		return nil
	}
	s := &c.status
	*s = c.Status()
	c.report = protocol.Echo{State: s.State, ReferenceUp: !c.down, PlayedMs: s.PlayedMs, Changes: s.Changes}
	if s.State == echo.Cancelling {
		c.report.DelayMs, c.report.ReductionDB, c.report.DriftPPM = &s.DelayMs, &s.ReductionDB, &s.DriftPPM
	}
	return &c.report
}

func (c *canceller) hasPlayed() bool { return c != nil && c.Status().PlayedMs > 0 }

// verdict is for --check.
func (c *canceller) verdict() (string, error) {
	// Less than this of a prompt may not show its echo.
	const enoughMs = 1000
	// No loudspeaker is this prompt, with its converters.
	const leastDelayMs = 0.5
	switch s := c.Status(); {
	case s.State == echo.Cancelling && math.Abs(s.DelayMs) < leastDelayMs:
		return "", errors.New("the reference comes at the same moment as its echo, so it seems to be a microphone too: customers would be cancelled")
	case s.State == echo.Cancelling:
		return fmt.Sprintf("the echo comes %.0f ms after the reference, and is %.0f dB fainter so far", s.DelayMs, s.ReductionDB), nil
	case s.PlayedMs < enoughMs:
		return "the reference was silent, or nearly: check again while a prompt plays", nil
	default:
		return "", fmt.Errorf("the reference sounded for %.1f s, and no echo of it came from %d ms before to %d ms after: check that it is what the loudspeaker plays",
			float64(s.PlayedMs)/1000, -echo.LeastDelayMs, echo.MostDelayMs)
	}
}

func (d *daemon) referenceChanged(err error) {
	if err == nil {
		d.log.print("the reference is back", "", 0)
	} else {
		d.fail(protocol.ReferenceLost, err.Error(), 0)
	}
}

// beforeBlock lets the decoder catch up with the input wherever that breaks off, so that the break is put in its place.
func (d *daemon) beforeBlock(block *boards.Block, now time.Time) {
	c, overruns := d.echo, d.source.Counters().Overruns
	block.Err = explainRefusal(d.settings, block.Err)
	if block.Kind == boards.Idle && !d.isDry(now) || block.Kind == boards.Samples && overruns == c.overruns {
		return
	}
	c.overruns = overruns
	// After a mere pause the input goes on where it stopped, so none of it may be turned to silence.
	if block.Kind != boards.Idle || !c.Masking() {
		d.drainEcho()
	}
	if c.isDevice {
		// What the loudspeaker played meanwhile is of no use, and must not pile up.
		c.reference.Drop()
		c.LoseTime()
	}
}

func (d *daemon) drainEcho() {
	if d.echo != nil {
		d.hearSamples(d.echo.Drain())
	}
}

func (d *daemon) hearWithoutEcho(block *boards.Block) time.Duration {
	samples, spoilt := d.echo.hear(block, d.source)
	if spoilt {
		d.listener.Cut()
	}
	d.hearSamples(samples)
	return d.listener.lengthOf(block)
}

// hearSamples goes a frame at a time, as a source does.
func (d *daemon) hearSamples(samples []int16) {
	for len(samples) > 0 {
		block := boards.Block{Kind: boards.Samples, Samples: samples[:min(len(samples), int(frame/sampleTime))]}
		d.hear(&block)
		samples = samples[len(block.Samples):]
	}
}
