//go:build calibrate

package calibrate

import (
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/audio"
	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/internal/scene"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
)

const (
	// A sentence is cut only where its words are pauseMs apart, since a cut elsewhere would leave scraps of a neighbour.
	pauseMs = 110
	// A phrase keeps up to marginMs of its own room on each side.
	marginMs  = 200
	mostWords = 18
)

// A phrase is speech and its words. Its pieces have pauses between them.
type phrase struct {
	words  []string
	pieces [][]int16
	// menu numbers, from 1, the one that it is said to, if there is one.
	menu int
}

// A pool has phrases of one kind.
type pool int

const (
	sentences pool = iota
	commands
	singleWords
	commandCodes
	spokenCodes
	splicedCodes
	orders
	// foreign speech has no words.
	foreign
	pools
)

// poolShares are how often each is played.
var poolShares = [pools]float64{sentences: 42, commands: 15, singleWords: 9, commandCodes: 12, spokenCodes: 4, splicedCodes: 8, orders: 10, foreign: 7}

type corpus struct {
	pools    [pools][]phrase
	mistakes mistakes
	menus    []string
	// delaysMs are from the beginning of each sentence's speech to the network's mark.
	delaysMs []int
}

func (c *corpus) lagMs() int {
	if len(c.delaysMs) == 0 {
		return 0
	}
	slices.Sort(c.delaysMs)
	return c.delaysMs[len(c.delaysMs)/2]
}

func manifestsIn(folders []string) (items []eval.Item, _ error) {
	for _, folder := range folders {
		before := len(items)
		err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.Name() != "manifest.jsonl" {
				return err
			}
			more, err := eval.ReadManifest(path)
			items = append(items, more...)
			return err
		})
		if err != nil {
			return nil, err
		}
		if len(items) == before {
			return nil, fmt.Errorf("%s: there is no manifest.jsonl in it or below it", folder)
		}
	}
	return items, nil
}

// readCorpus leaves out a recording that has no text, or a word that the dictionary lacks.
func (st *study) readCorpus(speech, likeCustomers, otherLanguages []string) (*corpus, error) {
	c, reader := &corpus{mistakes: mistakes{}}, audio.NewReader(audio.Options{})
	var digits []eval.Clip
	var spoken []phrase
	for kind, folders := range [][]string{sentences: speech, commands: likeCustomers} {
		items, err := manifestsIn(folders)
		if err != nil {
			return nil, err
		}
		for i := range items {
			words := eval.Words(items[i].Text)
			if !st.knows(words) {
				continue
			}
			samples, err := eval.ReadAudio(reader, items[i].Path)
			if err != nil {
				return nil, err
			}
			if len(words) == 1 && areDigits(words) {
				digits = append(digits, eval.Clip{Item: &items[i], Samples: scene.Trim(samples, 30)})
			}
			if kind == int(commands) {
				spoken = append(spoken, phrase{words: words, pieces: [][]int16{samples}})
			}
			if err := st.add(c, pool(kind), words, samples); err != nil {
				return nil, fmt.Errorf("%s: %w", items[i].Path, err)
			}
		}
	}
	if len(otherLanguages) > 0 {
		sounds, err := lab.ReadSounds(otherLanguages, "--other-languages")
		if err != nil {
			return nil, err
		}
		for _, sound := range sounds {
			c.pools[foreign] = append(c.pools[foreign], phrase{pieces: [][]int16{scene.Trim(sound.Samples, marginMs)}})
		}
	}
	for _, text := range st.textsToSay() {
		words := eval.Words(text)
		if !st.knows(words) {
			continue
		}
		samples, err := st.say(text)
		if err == nil {
			spoken = append(spoken, phrase{words: words, pieces: [][]int16{samples}})
			err = st.add(c, commands, words, samples)
		}
		if err != nil {
			return nil, fmt.Errorf("%q: %w", text, err)
		}
	}
	for count := 3; count <= 7; count++ {
		for _, code := range scene.Splice(digits, count) {
			c.pools[splicedCodes] = append(c.pools[splicedCodes], phrase{words: eval.Words(code.Item.Text), pieces: [][]int16{code.Samples}})
		}
	}
	if len(c.pools[sentences]) == 0 {
		return nil, fmt.Errorf("%s: no sentence there has a text whose words are all in the dictionary", strings.Join(speech, ", "))
	}
	return c, st.addOrders(c, spoken)
}

func (st *study) knows(words []string) bool {
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !st.language.Lexicon.Knows(word) })
}

// add finds a recording's words in it, and keeps its phrases.
func (st *study) add(c *corpus, kind pool, words []string, samples []int16) error {
	compiled, _, err := st.compile(jsgf(strings.Join(words, " ")))
	if err != nil {
		return err
	}
	d, err := st.listener(compiled, decoder.Options{MaxWords: 2*len(words) + 8, Graph: decoder.GraphOptions{Method: "none"}})
	if err != nil {
		return err
	}
	found := eval.Recognise(d, samples).Words
	if len(found) != len(words) {
		return nil
	}
	if kind == sentences {
		c.mistakes.add(st.seen.pairs)
	}
	switch isCode := areDigits(words) || areLetters(words); {
	case kind == commands && isCode:
		kind = commandCodes
	case kind == commands:
	case len(words) == 1:
		kind = singleWords
	case isCode:
		kind = spokenCodes
	default:
		start, _ := scene.Speech(samples)
		c.delaysMs = append(c.delaysMs, int(found[0].StartMs)-start/scene.SamplesPerMs)
	}
	c.pools[kind] = append(c.pools[kind], cut(words, found, samples, kind == sentences)...)
	return nil
}

// cut gives a recording whole or, in parts, each stretch between two pauses and each run of two or three such.
func cut(words []string, found []decoder.Word, samples []int16, inParts bool) (phrases []phrase) {
	at := func(ms int64) int { return min(max(0, int(ms)*scene.SamplesPerMs), len(samples)) }
	var pieces []phrase
	first, fromMs := 0, found[0].StartMs-marginMs
	for end := 1; end <= len(words); end++ {
		toMs, nextMs := found[end-1].EndMs+marginMs, int64(0)
		if end < len(words) {
			if found[end].StartMs-found[end-1].EndMs < pauseMs {
				continue
			}
			middle := (found[end].StartMs + found[end-1].EndMs) / 2
			toMs, nextMs = min(toMs, middle), max(found[end].StartMs-marginMs, middle)
		}
		pieces = append(pieces, phrase{words: words[first:end], pieces: [][]int16{samples[at(fromMs):at(toMs)]}})
		first, fromMs = end, nextMs
	}
	for first := range pieces {
		var run phrase
		for _, piece := range pieces[first:] {
			run = phrase{words: slices.Concat(run.words, piece.words), pieces: slices.Concat(run.pieces, piece.pieces)}
			if len(run.words) == len(words) && len(words) <= mostWords || inParts && len(run.pieces) <= 3 && len(run.words) <= mostWords/len(run.pieces)+len(run.pieces)*2 {
				phrases = append(phrases, run)
			}
		}
	}
	return phrases
}

// mistakes counts the network's choices, by the phone that was meant and the phone that it heard.
type mistakes map[[2]uint8]float64

func (m mistakes) add(pairs [][2]uint8) {
	for _, pair := range pairs {
		m[pair]++
	}
}

// surprises are the costs of each choice. That of an added phone is for each phone that was meant.
func (m mistakes) surprises(phones []string) map[string][]float32 {
	// A mistake that was never made is taken for a part of one, and a phone that was seldom meant is lent some that were not mistaken.
	const unseen, lent = 0.2, 100
	meant := make([]float64, len(phones))
	for pair, count := range m {
		if pair[0] != 0 {
			meant[pair[0]], meant[0] = meant[pair[0]]+count, meant[0]+count
		}
	}
	rows := map[string][]float32{}
	for i, name := range phones {
		for heard := range phones {
			cost := math.Log((meant[i] + lent) / (m[[2]uint8{uint8(i), uint8(heard)}] + unseen))
			rows[name] = append(rows[name], float32(math.Round(10*cost)/10))
		}
	}
	return rows
}
