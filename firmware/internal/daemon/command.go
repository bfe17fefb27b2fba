// Package daemon is harkend: its command line, its frame loop, and its answers to clients and signals.
package daemon

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/harken-speech/harken/boards"
	"github.com/harken-speech/harken/firmware/decoderflags"
	"github.com/harken-speech/harken/firmware/internal/config"
	"github.com/harken-speech/harken/firmware/internal/sink"
)

// Exit statuses.
const (
	exitDone    = 0
	exitFailure = 1
	exitUsage   = 2
)

// A Process is the daemon's surroundings, which tests replace.
type Process struct {
	Version        string
	Stdin          *os.File
	Stdout, Stderr io.Writer
	Getenv         func(string) string
	Drivers        boards.Drivers
	// UnitFolders are where systemd looks for units, the strongest first.
	UnitFolders []string
	// Signals is called once a daemon is about to run, and returns a channel of SIGHUP and the signals that stop it.
	Signals func() <-chan os.Signal
	// Load runs a function that takes memory for good, and tidies up after it.
	Load func(load func())
	// After DryTime without audio the source is not just between two blocks.
	DryTime time.Duration
}

const help = `harkend listens to a microphone or a device bus, and sends the commands that it hears as msgpack.

Usage:
  harkend --bundle FILE --input SOURCE [--output SINK] [--config FILE] [flags]
  harkend --check [flags]
  harkend --list-devices
  harkend reload --config FILE [--pid PID]
  harkend calibrate --bundle FILE [--share FRACTION] [flags]

Examples:
  # See what it makes of a recording.
  harkend --bundle kiosk.hkb --input file:order.wav --format json

  # Serve a kiosk program from a USB microphone.
  harkend --bundle kiosk.hkb --input alsa:hw:CARD=Device,DEV=0 --output unix:/run/harken/harkend.sock

  # Take features from a microcontroller, while a button is held.
  harkend --bundle kiosk.hkb --input uart:/dev/serial0 --talk-pin '!GPIO17' --led-pin GPIO27

  # Find out what is wrong with an installation.
  harkend --config /etc/harken/harkend.toml --check

  # Make the running daemon take its bundle again, and fail if that is refused.
  harkend reload --config /etc/harken/harkend.toml

  # Find the search budget that keeps every frame within a quarter of a core.
  harkend calibrate --bundle kiosk.hkb --share 0.25

Each setting is also a key of the TOML file, with _ for -. Flags win over the file.
SIGTERM finishes the utterance and exits; SIGHUP reads the bundle again.
Exit status: 0 done, 1 bad input or a failure, 2 wrong usage.
`

type usageError struct{ error }

// errReported gives exit status 1 when the causes have already been printed.
var errReported = errors.New("failed")

// Main runs the command line and returns the exit status.
func Main(args []string, process Process) int {
	err := execute(args, process)
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errReported):
		return exitFailure
	}
	text, status := "harkend: "+strings.ReplaceAll(err.Error(), "\n", "\nharkend: "), exitFailure
	if errors.As(err, new(usageError)) || errors.Is(err, boards.ErrSpec) || errors.Is(err, sink.ErrSpec) {
		text, status = text+"\nRun 'harkend --help' for usage.", exitUsage
	}
	_, _ = fmt.Fprintln(process.Stderr, text)
	return status
}

func execute(args []string, process Process) error {
	settings, groups := config.New()
	keys, flags := pflag.NewFlagSet("", pflag.ContinueOnError), pflag.NewFlagSet("", pflag.ContinueOnError)
	for _, group := range groups {
		keys.AddFlagSet(group.Flags)
	}
	general := pflag.NewFlagSet("", pflag.ContinueOnError)
	file := general.String("config", "", "TOML `FILE` of settings")
	checking := general.Bool("check", false, "try the bundle, source, pins and sink, say what to fix, and exit")
	listing := general.Bool("list-devices", false, "list the microphones, by names that outlast a reboot, and exit")
	pid := general.Int("pid", 0, "for reload: the daemon's `PID`, to signal if no socket reaches it")
	share := general.Float64("share", 0.5, "for calibrate: the `FRACTION` of a core that the worst frame may take")
	wantsVersion := general.Bool("version", false, "print the version")
	wantsHelp := general.BoolP("help", "h", false, "print this help")
	flags.AddFlagSet(keys)
	flags.AddFlagSet(general)
	flags.SetOutput(io.Discard)
	if err := flags.Parse(args); err != nil {
		return usageError{err}
	}

	calibrating := flags.NArg() == 1 && flags.Arg(0) == "calibrate"
	reloading := flags.NArg() == 1 && flags.Arg(0) == "reload"
	switch {
	case *wantsHelp:
		text := help
		for _, group := range append([]config.Group{{Title: "General", Flags: general}}, groups...) {
			text += "\n" + group.Title + ":\n" + group.Flags.FlagUsagesWrapped(120)
		}
		_, err := io.WriteString(process.Stdout, text)
		return err
	case *wantsVersion:
		_, err := fmt.Fprintln(process.Stdout, "harkend version", process.Version)
		return err
	case flags.NArg() > 0 && !calibrating && !reloading:
		return usageError{fmt.Errorf("unexpected argument %q; a recording is given as --input file:PATH", flags.Arg(flags.NArg()-1))}
	case calibrating && *checking, !calibrating && flags.Changed("share"):
		return usageError{errors.New("calibrate takes --share, and not --check")}
	case reloading && *checking, !reloading && flags.Changed("pid"), *pid < 0:
		return usageError{errors.New("reload takes the --pid of one process, and not --check")}
	case *listing:
		return boards.ListMicrophones(process.Stdout, process.Drivers)
	}
	if *file != "" {
		if err := config.Load(*file, keys); err != nil {
			return err
		}
	}
	// The first set knows what the command line set, and the second what the file did.
	for _, warning := range append(decoderflags.Warnings(flags, settings.Decoder), decoderflags.Warnings(keys, settings.Decoder)...) {
		_, _ = fmt.Fprintln(process.Stderr, "harkend:", warning)
	}
	if reloading {
		return requestReload(settings, *pid)
	}
	if calibrating {
		return calibrate(process.Stdout, settings, *share)
	}
	profile, err := profileOf(settings.Board)
	if err = errors.Join(err, settings.Check(), sink.CheckSpec(settings.Output)); err != nil {
		return usageError{err}
	}
	settings.Input = profile.Complete(settings.Input)
	if !flags.Changed("remove-dc") {
		settings.PCM.RemoveDC = strings.HasPrefix(settings.Input, "alsa:")
	}
	if *checking {
		return check(settings, *file, profile, process)
	}
	return serve(settings, profile, process)
}

func profileOf(name string) (boards.Profile, error) {
	if name == "" {
		return boards.DetectProfile(), nil
	}
	return boards.ProfileNamed(name)
}
