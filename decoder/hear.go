package decoder

import "github.com/harken-speech/harken/decoder/internal/segment"

// This file is the part of a frame that comes before the search.

// segment takes a step's scores, if there are any, as far as the store of waiting segments.
func (d *Decoder) segment(scores []float32) {
	if scores == nil {
		return
	}
	if d.segmenter.Step() == 0 {
		d.openStream()
	}
	segments := d.segmenter.Push(scores, d.level, segment.Marks(d.marks))
	d.rival.Price(segments, &d.meter.Left)
	d.endpointer.AddStep(scores, d.level, segment.Marks(d.marks))
	d.store(segments)
}

// openStream makes a seam of its beginning. A recording may begin just as its speech does, so only its very
// first frame is held against it, unless the caller has said that sound was lost before that.
func (d *Decoder) openStream() {
	switch {
	case d.cutAtStart:
		d.endpointer.Seam(0, d.level, true)
		if d.tornBefore {
			d.endpointer.BeginTorn()
		}
	case d.level != 0:
		d.endpointer.Seam(0, d.acoustics.FirstLevel(), false)
	}
}

func (d *Decoder) store(segments []segment.Segment) {
	d.endpointer.Hear(segments, d.segmenter.Step())
	for i := range segments {
		if d.waiting.Add(&segments[i]) {
			d.endpointer.Break(d.waiting.Peek().Step)
		}
	}
}
