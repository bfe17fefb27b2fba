package decoder

import (
	"unsafe"

	"github.com/harken-speech/harken/decoder/internal/result"
)

// This file shows the stages' values as the types of result.go, which are declared there so that they carry their own documentation.

func (d *Decoder) show(written *result.Result) {
	u, work, understood := d.endpointer.Utterance(), d.search.Stats(), &written.Understood
	d.result = Result{
		Status: Status(written.Status), Grammar: d.best.Grammar.Name, Sentence: d.sentenceOf(&written.Sentence),
		StartMs: written.StartMs, EndMs: written.EndMs,
		Reason:     Reason(written.Reason),
		Understood: Understood{Intent: understood.Intent, Slots: slotsOf(understood.Slots), Unknown: understood.Unknown, Grouped: slotsOf(understood.Grouped)},
		Stats: Stats{
			Frames: u.Frames, Segments: u.Segments, SpeechSegments: u.SpeechSegments,
			Expansions: work.Expansions, MaxFrameExpansions: work.MaxFrameExpansions, EarlyMoves: work.EarlyMoves,
			Work: d.work, MaxFrameWork: d.mostFrameWork,
			Cost: d.found.Cost, Lost: d.found.Lost, Overflows: int64(d.overflows() - d.overflowsBefore),
		},
	}
	for i := range written.Alternatives {
		d.alternatives[i] = d.sentenceOf(&written.Alternatives[i])
		d.result.Alternatives = d.alternatives[:i+1]
	}
}

// sentenceOf shares the words and slots. Converting the pointers compiles only while the two types have the same fields.
func (d *Decoder) sentenceOf(s *result.Sentence) Sentence {
	sentence := Sentence{
		Text: s.Text, Intent: s.Intent, Confidence: s.Confidence,
		Slots: slotsOf(s.Slots),
		Words: unsafe.Slice((*Word)(unsafe.SliceData(s.Words)), len(s.Words)),
	}
	if d.graph.Several() {
		sentence.Grammar = s.Grammar
	}
	return sentence
}

func slotsOf(slots []result.Slot) []Slot {
	return unsafe.Slice((*Slot)(unsafe.SliceData(slots)), len(slots))
}
