package boards

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/harken-speech/harken/boards/internal/tty"
	"github.com/harken-speech/harken/boards/link"
	"github.com/harken-speech/harken/boards/pcm"
)

const (
	sampleRate    = 16000
	frameDuration = 10 * time.Millisecond
	frameSamples  = 160

	minSPIHz, maxSPIHz = 100_000, 100_000_000
)

// Config holds a Source's settings. Each has a default, which zero chooses.
type Config struct {
	// PCM describes samples that have no header; the default is S16_LE, 16 kHz, mono. An ALSA
	// device is asked for what is left zero. Channel and RemoveDC apply to WAV too.
	PCM pcm.Format
	// ReferenceChannel, from 1, carries what the loudspeaker plays, and comes beside the samples as a Block's
	// Reference. PCM.Channel then defaults to the first of the others.
	ReferenceChannel int
	// Model says which features and scores a link may carry. With none, it may carry only samples.
	Model link.Model
	// Baud is a serial port's speed; the default is 115,200.
	Baud int
	// SPIHz is the SPI clock; the default is 4 MHz.
	SPIHz int
	// SPIMode is the clock's polarity and phase, from 0 to 3.
	SPIMode int
	// SharedPort leaves a serial port unlocked, for a caller that has it from [ClaimSerial].
	SharedPort bool
	// ReadyPin names a pin that an SPI or I2C peripheral holds active while it has data.
	ReadyPin string
	// Stall is how long a source may give nothing before that is a Fault; the default is 2 s.
	Stall time.Duration
	// Retry is the time between attempts to reopen a source; the default is 500 ms.
	Retry time.Duration
	// Wait makes a device that is absent at the start a Fault, rather than an error from Open.
	Wait bool
	// Stdin is what "-" reads; the default is os.Stdin.
	Stdin   *os.File
	Drivers Drivers
}

// withDefaults leaves PCM alone, since its zeros have a meaning for ALSA and WAV.
func (c Config) withDefaults() (Config, error) {
	c.Baud = cmp.Or(c.Baud, tty.DefaultBaud)
	c.SPIHz = cmp.Or(c.SPIHz, 4_000_000)
	c.Stall = cmp.Or(c.Stall, 2*time.Second)
	c.Retry = cmp.Or(c.Retry, 500*time.Millisecond)
	c.Stdin = cmp.Or(c.Stdin, os.Stdin)
	c.Drivers = c.Drivers.withDefaults()
	if c.ReferenceChannel == 1 {
		c.PCM.Channel = cmp.Or(c.PCM.Channel, 2)
	} else if c.ReferenceChannel > 1 {
		c.PCM.Channel = cmp.Or(c.PCM.Channel, 1)
	}
	switch {
	case c.ReferenceChannel != 0 && c.ReferenceChannel == c.PCM.Channel:
		return c, fmt.Errorf("channel %d cannot be both the microphone and the reference", c.PCM.Channel)
	case c.SPIHz < minSPIHz || c.SPIHz > maxSPIHz:
		return c, fmt.Errorf("the SPI clock is %d Hz; it must be from %d to %d", c.SPIHz, minSPIHz, maxSPIHz)
	case c.SPIMode < 0 || c.SPIMode > 3:
		return c, fmt.Errorf("the SPI mode is %d; it must be from 0 to 3", c.SPIMode)
	case c.Stall < 0 || c.Retry < 0:
		return c, errors.New("the stall and retry times cannot be negative")
	}
	return c, cmp.Or(tty.CheckBaud(c.Baud), c.firstFormat().Validate(), checkReference(c.ReferenceChannel, c.firstFormat()))
}

// rawFormat is the format of samples that say nothing about themselves.
func (c Config) rawFormat() pcm.Format {
	f := c.PCM
	f.Encoding, f.Rate, f.Channels = cmp.Or(f.Encoding, pcm.S16LE), cmp.Or(f.Rate, sampleRate), cmp.Or(f.Channels, 1)
	return f
}

// firstFormat is the first to ask of a device: it has enough channels for the chosen ones.
func (c Config) firstFormat() pcm.Format {
	f := c.rawFormat()
	f.Channels = cmp.Or(c.PCM.Channels, max(1, f.Channel, c.ReferenceChannel))
	return f
}

func checkReference(channel int, f pcm.Format) error {
	if channel < 0 || channel > f.Channels {
		return fmt.Errorf("there is no channel %d for the reference: they are numbered from 1 to %d", channel, f.Channels)
	}
	return nil
}
