package cases

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"os"
	"path/filepath"

	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/internal/scene"
	"github.com/harken-speech/harken/tools/internal/textfile"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

// A Half of the data was in view while settings were chosen, and the other is held out. No recording is in both.
type Half int

// The halves.
const (
	Fitted Half = iota
	HeldOut
)

const (
	// Clips have gapMs between them in a stream, and keep marginMs of their own room.
	gapMs, marginMs = 4000, 300
	// A clip that is played apart from the others has leadMs of its stream before it.
	leadMs = 1000
	// voiceLevel is 35 dB under full scale, and the kitchen is always there, roomDB under that.
	voiceLevel, roomDB = 583, 30
)

// A Sound is clips, and how they are played.
type Sound struct {
	// Name tells it from every other.
	Name  string
	Clips func(*Bench, Half) ([]eval.Clip, error)
	// Streamed clips are heard as harkend would, and the others as files.
	Streamed bool
	// Noise is SNR dB under the voice. In a stream it is unbroken.
	Noise lab.Noise
	SNR   float64
	// pause, if set, gives the time before each clip of a stream, whose speech then has no margin.
	pauseMs func(clip int) int
	// befall, if set, alters each clip of a stream once it is trimmed and at the voice's level.
	befall func(clip, clatter []int16) []int16
}

// reader is a noise of one talker.
const reader lab.Noise = "a reader"

// Stream plays the same clips to an open microphone.
func (s Sound) Stream() Sound {
	s.Name, s.Streamed = s.Name+", streamed", true
	return s
}

// In adds a noise.
func (s Sound) In(noise lab.Noise, snr float64) Sound {
	s.Name, s.Noise, s.SNR = fmt.Sprintf("%s, %s at %g dB", s.Name, noise, snr), noise, snr
	return s
}

// changed alters the clips.
func (s Sound) changed(how string, change func([]eval.Clip) []eval.Clip) Sound {
	clips := s.Clips
	s.Name, s.Clips = s.Name+", "+how, func(b *Bench, half Half) ([]eval.Clip, error) {
		all, err := clips(b, half)
		return change(all), err
	}
	return s
}

func (s Sound) each(how string, alter func([]int16) []int16) Sound {
	return s.changed(how, lab.Each(alter).Apply)
}

// A take is a Sound that has been through the network.
type take struct {
	Items []*eval.Item
	// Each clip lasts from its Start to its End, in steps. Those of a stream have gaps between them.
	Starts, Ends []int
	Heard        eval.Heard
}

// A Bench stages cases, and runs the network once for each Sound.
type Bench struct {
	*lab.Lab
	takes map[string]*take
	near  map[string][]string
}

// Play returns a streamed Sound's samples.
func (b *Bench) Play(s Sound, half Half) (*scene.Stream, []eval.Clip, error) {
	clips, err := s.Clips(b, half)
	if err != nil {
		return nil, nil, err
	}
	clips, gap := lab.Each(func(clip []int16) []int16 { return scene.AtLevel(scene.Trim(clip, marginMs), voiceLevel) }).Apply(clips), gapMs
	if s.befall != nil {
		clatter, err := b.Clatter()
		if err != nil {
			return nil, nil, err
		}
		clips = lab.Each(func(clip []int16) []int16 { return s.befall(clip, clatter) }).Apply(clips)
	}
	if s.pauseMs != nil {
		for i := range clips {
			clips[i].Samples, gap = append(scene.Silence(s.pauseMs(i)), scene.Trim(clips[i].Samples, 0)...), 0
		}
	}
	stream := scene.Join(clips, gap, gap)
	for _, under := range []Sound{{Noise: lab.Kitchen, SNR: roomDB}, s} {
		noise, err := b.noise(under.Noise)
		if err != nil {
			return nil, nil, err
		}
		stream.Underlay(noise, voiceLevel*scene.Gain(-under.SNR))
	}
	return stream, clips, nil
}

// noise is brought to one level throughout, so that a stream's SNR is that of each clip, as it is in files.
func (b *Bench) noise(kind lab.Noise) (level []int16, err error) {
	const stretch = 8000 * scene.SamplesPerMs
	var samples []int16
	switch kind {
	case "":
	case reader:
		var sentences []eval.Clip
		sentences, err = b.Corpus(lab.Offtopic)
		for _, sentence := range sentences {
			level = append(level, scene.AtLevel(sentence.Samples, voiceLevel)...)
		}
	default:
		samples, err = b.Sound(kind)
	}
	for at := 0; at < len(samples); at += stretch {
		level = append(level, scene.AtLevel(samples[at:min(at+stretch, len(samples))], voiceLevel)...)
	}
	return level, err
}

func (b *Bench) record(s Sound, half Half) (*take, error) {
	scorer, err := b.Scorer()
	if err != nil {
		return nil, err
	}
	t, stepSamples := new(take), scorer.Format().StepFrames*10*scene.SamplesPerMs
	if s.Streamed {
		stream, clips, err := b.Play(s, half)
		if err != nil {
			return nil, err
		}
		t.Items, t.Heard = stream.Items, eval.Hear(scorer, stream.Samples)
		for i, startMs := range stream.StartsMs {
			start := int(startMs) * scene.SamplesPerMs
			t.Starts, t.Ends = append(t.Starts, start/stepSamples), append(t.Ends, (start+len(clips[i].Samples))/stepSamples)
		}
		return t, nil
	}
	clips, err := s.Clips(b, half)
	condition := eval.Condition{SNR: s.SNR}
	if err == nil && s.Noise != "" {
		var noises []*eval.Noise
		noises, err = b.Noises(s.Noise)
		if err == nil {
			condition.Noise = noises[0]
		}
	}
	for i := 0; i < len(clips) && err == nil; i++ {
		var samples []int16
		samples, err = condition.Apply(clips[i].Samples, clips[i].Item.Path)
		heard := eval.Hear(scorer, samples)
		t.Items, t.Starts = append(t.Items, clips[i].Item), append(t.Starts, len(t.Heard.Scores))
		t.Heard = eval.Heard{Scores: append(t.Heard.Scores, heard.Scores...), Levels: append(t.Heard.Levels, heard.Levels...), Marks: append(t.Heard.Marks, heard.Marks...)}
		t.Ends = append(t.Ends, len(t.Heard.Scores))
	}
	return t, err
}

// take keeps the scores in the Cache, if there is one, under the Sound's name and what the network makes of a buzz.
func (b *Bench) take(s Sound, half Half) (*take, error) {
	name := fmt.Sprint(s.Name, half)
	return lab.Once(&b.takes, name, func() (*take, error) {
		scorer, err := b.Scorer()
		if err != nil || b.Cache == "" {
			return b.record(s, half)
		}
		const buzzHz = 120
		key := sha256.Sum256(fmt.Append(nil, name, b.Every, b.Data, eval.Hear(scorer, scene.Buzz(buzzHz))))
		path, t := filepath.Join(b.Cache, fmt.Sprintf("%x.scores", key[:12])), new(take)
		if kept, err := os.ReadFile(path); err == nil && gob.NewDecoder(bytes.NewReader(kept)).Decode(t) == nil {
			return t, nil
		}
		t, err = b.record(s, half)
		if err != nil {
			return nil, err
		}
		var packed bytes.Buffer
		if err := gob.NewEncoder(&packed).Encode(t); err != nil {
			return nil, err
		}
		if err := os.MkdirAll(b.Cache, 0o750); err != nil {
			return nil, err
		}
		return t, textfile.WriteAtomic(path, packed.Bytes())
	})
}
