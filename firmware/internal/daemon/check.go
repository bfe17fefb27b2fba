package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/harken-speech/harken/boards"
	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/firmware/internal/config"
	"github.com/harken-speech/harken/firmware/internal/systemd"
	"github.com/harken-speech/harken/firmware/internal/tap"
)

const (
	// checkAudio is how much of a live source is tried, and checkPatience how long that may take.
	checkAudio    = 2 * time.Second
	checkPatience = 5 * time.Second
	// checkEcho is tried instead if a reference sounds.
	checkEcho = 4 * time.Second
	// checkRecording is how much of a file is tried: it may begin with silence.
	checkRecording = 10 * time.Minute
)

// A checker tries each part in turn, and goes on past one that fails.
type checker struct {
	settings *config.Config
	profile  boards.Profile
	process  Process
	echo     *canceller
	failed   bool
}

func check(settings *config.Config, file string, profile boards.Profile, process Process) error {
	c := checker{settings: settings, profile: profile, process: process}
	settings.WaitForSource = false
	c.report("board", profile.Title, nil, "")

	r, err := loadFirst(settings)
	if c.report("bundle", describe(settings.Bundle, r), err, ""); err != nil {
		// The source can still be tried, against the model that is built in.
		scorer, err := decoder.NewScorer(nil)
		if err != nil {
			return err
		}
		r = &recogniser{model: linkModel(scorer.Format())}
	}
	var referenceErr, deviceErr error
	c.echo, referenceErr = openCanceller(settings, process, func(err error) { deviceErr = cmp.Or(deviceErr, err) })
	if errors.Is(referenceErr, boards.ErrSpec) {
		return referenceErr
	}
	defer c.echo.close()
	found, err := c.trySource(r)
	if errors.Is(err, boards.ErrSpec) {
		return err
	}
	c.report("source", found, err, settings.Input)
	if referenceErr != nil {
		c.report("echo", "", referenceErr, "")
	} else if c.echo != nil && err == nil {
		found, err = c.echo.verdict()
		c.report("echo", found, cmp.Or(deviceErr, err), "")
	}
	c.tryPins()

	unit := serviceOf(settings, file, process)
	c.trySink(unit)
	if settings.Tap != "" {
		c.tryTap(unit)
	}
	switch {
	case settings.Priority == 0 && !settings.LockMemory:
	case unit != nil:
		c.report("system", serviceName+" allows the priority and the memory lock", checkLimits(settings, unit), "")
	default:
		c.report("system", "the priority and the memory lock are allowed", makeRealTime(settings), "")
	}
	if c.failed {
		return errReported
	}
	return nil
}

// report adds the board's advice on the spec's kind of device to a failure.
func (c *checker) report(part, found string, err error, spec string) {
	verdict := "ok"
	if err != nil {
		c.failed, verdict, found = true, "FIX", err.Error()
		if scheme, _, _ := strings.Cut(spec, ":"); c.profile.Hints[scheme] != "" {
			found += "\n" + c.profile.Hints[scheme]
		}
	}
	_, _ = fmt.Fprintf(c.process.Stdout, "%-4s%-8s%s\n", verdict, part, strings.ReplaceAll(found, "\n", "\n            "))
}

func describe(path string, r *recogniser) string {
	if r == nil {
		return ""
	}
	text := fmt.Sprintf("%s: grammars %s; model %s", path, strings.Join(r.grammars, ", "), r.model.Name)
	if r.needsWake {
		text += "; waits for its wake phrase"
	}
	return text
}

// trySource gives up on a pipe that never opens, and leaves it to the exit to tidy up.
func (c *checker) trySource(r *recogniser) (string, error) {
	var found string
	done := make(chan error, 1)
	go func() {
		source, err := openSource(c.settings, r.model, c.process, false)
		if err == nil {
			found, err = c.sample(source, r)
			_ = source.Close()
		}
		done <- err
	}()
	select {
	case err := <-done:
		return found, err
	case <-time.After(3 * checkPatience):
		return "", fmt.Errorf("%s gave nothing in %v", c.settings.Input, 3*checkPatience)
	}
}

func (c *checker) sample(source *boards.Source, r *recogniser) (string, error) {
	wanted, kind := checkAudio, boards.Idle
	if isRecording(c.settings, c.process) {
		wanted = checkRecording
	}
	var heard time.Duration
	for began := time.Now(); (heard < wanted || heard < checkEcho && c.echo.hasPlayed()) && time.Since(began) < checkPatience; {
		block, err := source.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err = errors.Join(err, block.Err); err != nil {
			return "", explainRefusal(c.settings, err)
		}
		if c.echo != nil && block.Kind == boards.Samples {
			c.echo.hear(&block, source)
		}
		if length := r.lengthOf(&block); length > 0 {
			heard, kind = heard+length, block.Kind
		}
	}
	counters := source.Counters()
	found := fmt.Sprintf("%s: %.1f s of ", c.settings.Input, heard.Seconds())
	switch {
	case heard == 0:
		return "", fmt.Errorf("%s gave no audio", c.settings.Input)
	case counters.LinkLost > 0:
		return "", fmt.Errorf("%s lost %d frames and took %d; check the wiring and the speed", c.settings.Input, counters.LinkLost, counters.LinkFrames)
	case kind == boards.Features:
		return found + "features", nil
	case kind == boards.Scores:
		return found + "phone scores", nil
	}
	level := source.Meter().Level()
	return found + fmt.Sprintf("audio at %.0f dBFS, peak %.0f dBFS", level.RMS, level.Peak), level.Problem()
}

func (c *checker) trySink(unit systemd.Unit) {
	found := c.settings.Output
	out, err := openSink(c.settings, 0, c.process)
	if err == nil {
		err = out.Close(func() bool { return true })
	} else if unit.MakesFolder(socketFolder(c.settings)) && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, unix.EACCES)) {
		found, err = found+"; "+serviceName+" makes its folder", nil
	}
	c.report("sink", found, err, c.settings.Output)
}

// tryTap makes no folder: that of a check run by root would be closed to the service.
func (c *checker) tryTap(unit systemd.Unit) {
	folder := filepath.Clean(c.settings.Tap)
	err := tap.Check(folder)
	if unit.MakesFolder(filepath.Dir(folder)) && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, unix.EACCES)) {
		err = nil
	}
	c.report("tap", "customers' speech will be recorded in "+folder, err, "")
}

func (c *checker) tryPins() {
	if c.settings.TalkPin+c.settings.PresencePin+c.settings.LEDPin == "" {
		return
	}
	p, err := openPins(c.settings, c.process)
	defer p.close()
	var found []string
	if p.led != nil {
		err = errors.Join(err, p.led.Set(true))
		found = append(found, c.settings.LEDPin+" was lit for half a second")
	}
	on := false
	for range time.Second / 2 / frame {
		if time.Sleep(frame); p.gate != nil {
			on, _ = p.gate.Poll()
		}
	}
	if p.gate != nil {
		found = append(found, c.settings.TalkPin+c.settings.PresencePin+map[bool]string{true: " is on", false: " is off"}[on])
	}
	c.report("pins", strings.Join(found, "; "), err, "gpio")
}
