package daemon

import (
	"errors"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/harken-speech/harken/boards"
	"github.com/harken-speech/harken/firmware/internal/config"
	"github.com/harken-speech/harken/firmware/internal/protocol"
	"github.com/harken-speech/harken/firmware/internal/sink"
	"github.com/harken-speech/harken/firmware/internal/systemd"
	"github.com/harken-speech/harken/firmware/internal/tap"
	"github.com/harken-speech/harken/firmware/internal/timing"
)

// flushTime is how long a slow reader can hold up the exit.
const flushTime = time.Second

// A daemon belongs to the goroutine that runs its frame loop.
type daemon struct {
	settings *config.Config
	process  Process
	board    string
	// origin is the input's name, in UTF-8.
	origin string
	// recording is set if the input can wait.
	recording bool

	source   *boards.Source
	listener listener
	sink     *sink.Sink
	pins     pins
	systemd  *systemd.Notifier
	log      *logger
	signals  <-chan os.Signal
	reloader reloader
	// echo is nil unless there is a reference.
	echo *canceller
	// tap is nil unless utterances are recorded.
	tap *tap.Tap
	// tapFrom is where in the audio the last utterance or wake phrase ended.
	tapFrom time.Duration

	// packed holds the message being sent.
	packed      []byte
	messageRoom protocol.Capacity

	started, lastAudio, lastTurn, lastStep time.Time
	// stopAt is zero until a signal says to stop.
	stopAt time.Time
	// sourceError is the code of the fault that keeps the source down, or empty.
	sourceError string
	microphone  microphone
	ledFault    string
	gaps        gapReport

	pacing                    pacing
	governor                  timing.Governor
	times                     timing.Histogram
	worstEver, nextHealth     time.Duration
	misses, results, silences uint64
	// gatedBefore counts the gated frames of the decoders that reloads have replaced.
	gatedBefore uint64
}

var errStopped = errors.New("stopped")

func serve(settings *config.Config, profile boards.Profile, process Process) (err error) {
	d := &daemon{settings: settings, process: process, board: profile.Name, origin: strings.ToValidUTF8(settings.Input, "\uFFFD"),
		recording: isRecording(settings, process), signals: process.Signals(), log: newLogger(process.Stderr)}
	defer d.log.close()
	d.load(func() { err = d.open() })
	if err == nil {
		err = makeRealTime(settings)
	}
	if err == nil {
		d.log.print("ready", d.origin+" to "+settings.Output, 0)
		d.systemd.Ready()
		err = d.run()
	}
	if errors.Is(err, errStopped) {
		err = nil
	}
	if closeErr := d.close(); err == nil {
		err = closeErr
	}
	return err
}

func (d *daemon) open() (err error) {
	if d.systemd, err = systemd.Connect(d.process.Getenv); err != nil {
		d.log.print(err.Error(), "", 0)
	}
	first, err := loadFirst(d.settings)
	if err != nil {
		return err
	}
	d.listener = listener{audience: d, followUp: milliseconds(d.settings.FollowUpMs)}
	if d.settings.TalkPin != "" {
		d.listener.gate = talkGate
	} else if d.settings.PresencePin != "" {
		d.listener.gate = presenceGate
	}
	d.adopt(first)
	d.reloader = newReloader()
	d.messageRoom = protocol.Capacity{Name: "message_bytes", Limit: messageBytes(first.Options())}
	d.packed = make([]byte, 0, d.messageRoom.Limit)
	d.nextHealth = milliseconds(d.settings.HealthMs)
	if d.pins, err = openPins(d.settings, d.process); err != nil {
		return err
	}
	if d.sink, err = openSink(d.settings, d.messageRoom.Limit, d.process); err != nil {
		return err
	}
	if err = d.openTap(); err != nil {
		return err
	}
	if d.echo, err = openCanceller(d.settings, d.process, d.referenceChanged); err != nil {
		return err
	}
	return d.awaitSource()
}

func (d *daemon) adopt(r *recogniser) {
	if d.listener.recogniser != nil {
		d.gatedBefore += d.listener.GatedFrames()
	}
	d.listener.adopt(r)
	d.governor = timing.NewGovernor(r.Options().Budget)
}

// awaitSource heeds signals, since a pipe opens only when its writer does.
func (d *daemon) awaitSource() error {
	var source *boards.Source
	opened := make(chan error, 1)
	go func() {
		var err error
		source, err = openSource(d.settings, d.listener.model, d.process, sharesPort(d.settings))
		opened <- err
	}()
	for {
		select {
		case err := <-opened:
			d.source = source
			return err
		case signal := <-d.signals:
			if signal != unix.SIGHUP {
				return errStopped
			}
			d.reloader.wanted = true
		}
	}
}

// lossless reports whether this is a filter in a pipeline, which waits for its reader as any other does.
func (d *daemon) lossless() bool {
	return d.flatOut() && d.settings.Output == "-"
}

func (d *daemon) close() (err error) {
	d.systemd.Stopping()
	if d.source != nil {
		_ = d.source.Close()
	}
	d.echo.close()
	d.pins.close()
	d.closeTap()
	if d.sink != nil {
		began := time.Now()
		err = d.sink.Close(func() bool {
			d.heedSignals(time.Now())
			// When the input has ended, there is no frame left for a slow reader of standard output to delay.
			patient := d.settings.Output == "-" && d.stopAt.IsZero()
			return !patient && time.Since(began) > flushTime
		})
		if dropped := d.sink.Dropped().Results; dropped > 0 {
			d.log.print(protocol.ResultsDropped, "results that a reader did not take in time", dropped)
		}
	}
	d.systemd.Close()
	return err
}

// flatOut reports that the input is a recording, read as fast as it can be decoded.
func (d *daemon) flatOut() bool { return d.recording && !d.settings.Realtime }
