package daemon

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/harken-speech/harken/boards"
	"github.com/harken-speech/harken/boards/link"
	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/firmware/decoderflags"
	"github.com/harken-speech/harken/firmware/internal/config"
	"github.com/harken-speech/harken/firmware/internal/protocol"
	"github.com/harken-speech/harken/firmware/internal/sink"
)

// daemonCapacities is how many a health message can list beside the decoder's.
const daemonCapacities = 6

// A recogniser is all that comes from the bundle, and is replaced by a reload.
type recogniser struct {
	*decoder.Decoder
	// grammars leave out the wake phrase, unless the bundle has nothing else.
	grammars []string
	// choices is room for the listener's two lists of them.
	choices []string
	// wake is the name of the wake phrase's grammar, if it has one; needsWake says whether it is waited for.
	wake      string
	needsWake bool
	model     link.Model
	// capacities has room for a health message's list.
	capacities []protocol.Capacity
}

func loadRecogniser(settings *config.Config) (*recogniser, error) {
	loaded, err := loadBundle(settings)
	if err != nil {
		return nil, err
	}
	r := new(recogniser)
	if r.Decoder, err = decoder.New(loaded, settings.Decoder); err != nil {
		return nil, fmt.Errorf("cannot decode with %s: %w", settings.Bundle, err)
	}
	for i := range loaded.Grammars {
		if grammar := &loaded.Grammars[i]; grammar.Wake && grammar.Name != r.Grammar() {
			r.wake = grammar.Name
		} else {
			r.grammars = append(r.grammars, grammar.Name)
		}
	}
	// Pressing a button says as much as the phrase does.
	r.needsWake = r.wake != "" && settings.Wake && settings.TalkPin == ""
	r.choices = make([]string, 2*len(r.grammars))
	r.model = linkModel(r.Format())
	r.capacities = make([]protocol.Capacity, 0, len(r.Capacities())+daemonCapacities)
	return r, nil
}

// linkModel copies the names out of the bundle, since the source outlives it.
func linkModel(format decoder.Format) link.Model {
	phones := strings.Split(strings.Join(format.Phones, "\x00"), "\x00")
	return link.Model{Name: strings.Clone(format.Model), FeatureID: format.FeatureID, FeatureBytes: format.FeatureBytes,
		FeatureSettings: format.FeatureSettings(), Phones: phones, StepFrames: format.StepFrames}
}

// lengthOf returns the length of a block's audio, if it has any.
func (r *recogniser) lengthOf(block *boards.Block) time.Duration {
	switch block.Kind {
	case boards.Samples:
		return time.Duration(len(block.Samples)) * sampleTime
	case boards.Features:
		return frame
	case boards.Scores:
		return frame * time.Duration(r.model.StepFrames)
	default:
		return 0
	}
}

// loadFirst also holds the bundle to the grammars that the settings name.
func loadFirst(settings *config.Config) (*recogniser, error) {
	r, err := loadRecogniser(settings)
	if err != nil {
		return nil, err
	}
	chosen, err := decoderflags.Grammars(settings.Use, r.grammars)
	if err != nil {
		return nil, fmt.Errorf("%s has %w", settings.Bundle, err)
	} else if len(chosen) == 0 {
		return r, nil
	}
	return r, r.UseAll(chosen...)
}

func milliseconds[T int | int64](count T) time.Duration {
	return time.Duration(count) * time.Millisecond
}

func openSource(settings *config.Config, model link.Model, process Process, sharedPort bool) (*boards.Source, error) {
	referenceChannel := settings.ReferencePCM.Channel
	if settings.Reference != "" {
		referenceChannel = 0
	}
	return boards.Open(settings.Input, boards.Config{PCM: settings.PCM, ReferenceChannel: referenceChannel, Model: sourceModel(settings, model), Baud: settings.Baud, SPIHz: settings.SPIHz,
		SPIMode: settings.SPIMode, SharedPort: sharedPort, ReadyPin: settings.ReadyPin, Stall: milliseconds(settings.StallMs), Wait: settings.WaitForSource,
		Stdin: process.Stdin, Drivers: process.Drivers})
}

// isRecording reports whether the input is a file, which has no deadlines and loses nothing by waiting.
func isRecording(settings *config.Config, process Process) bool {
	var info os.FileInfo
	if path, ok := strings.CutPrefix(settings.Input, "file:"); ok {
		info, _ = os.Stat(path)
	} else if settings.Input == "-" {
		info, _ = process.Stdin.Stat()
	}
	return info != nil && info.Mode().IsRegular()
}

// messageBytes has room for every alternative at its longest, within reason.
func messageBytes(options decoder.Options) int {
	const fixed, eachWord, most = 8 << 10, 192, 256 << 10
	return int(min(fixed+int64(1+options.NBest)*int64(options.MaxWords)*eachWord, most))
}

// sharesPort reports whether the input and the output are one serial port, by whatever names. The sink then holds its lock.
func sharesPort(settings *config.Config) bool {
	input, inputIsPort := strings.CutPrefix(settings.Input, "uart:")
	output, outputIsPort := strings.CutPrefix(settings.Output, "uart:")
	return inputIsPort && outputIsPort && sameFile(input, output)
}

func sameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return a == b || first != nil && second != nil && os.SameFile(first, second)
}

func openSink(settings *config.Config, messageBytes int, process Process) (*sink.Sink, error) {
	baud, shared := settings.OutputBaud, sharesPort(settings)
	if shared {
		baud = settings.Baud
	}
	return sink.Open(settings.Output, sink.Config{Stdout: process.Stdout, JSON: settings.Format == "json", MessageBytes: messageBytes,
		Clients: settings.MaxClients, Mode: settings.SocketMode, Group: settings.SocketGroup, Baud: baud, WriteOnly: shared})
}

// pins are nil where none is configured.
type pins struct {
	gate *boards.Button
	led  *boards.LED
}

func openPins(settings *config.Config, process Process) (p pins, err error) {
	if name := settings.TalkPin + settings.PresencePin; name != "" {
		p.gate, err = boards.OpenButton(name, process.Drivers)
	}
	if settings.LEDPin != "" {
		var ledErr error
		p.led, ledErr = boards.OpenLED(settings.LEDPin, process.Drivers)
		err = errors.Join(err, ledErr)
	}
	return p, err
}

func (p pins) close() {
	if p.gate != nil {
		_ = p.gate.Close()
	}
	if p.led != nil {
		_ = p.led.Set(false)
		_ = p.led.Close()
	}
}
