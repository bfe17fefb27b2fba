package endpoint

import (
	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/segment"
)

const (
	queueSegments = 16
	// A continuous decoder also keeps what came after a sentence, and what comes while it is being finished.
	continuousQueueSegments = 64
)

// A queue holds segments until the search reads them, and a while longer: the
// speech that shows a sentence to be over is read again as the next one's beginning.
type queue struct {
	ring     alloc.Ring[segment.Segment]
	read     int // segments of the ring that have been read
	capacity bound.Capacity
}

func newQueue(arena *alloc.Arena, continuous bool) queue {
	size := queueSegments
	if continuous {
		size = continuousQueueSegments
	}
	return queue{ring: alloc.NewRing[segment.Segment](arena, size), capacity: bound.Capacity{Name: "waiting_segments", Limit: size}}
}

func (q *queue) reset() {
	q.ring.Reset()
	q.read = 0
}

func (q *queue) waiting() int { return q.ring.Len() - q.read }

// add drops the oldest segment to make room, which counts as an overflow if it was never read.
func (q *queue) add(segments []segment.Segment) {
	for i := range segments {
		if q.ring.Len() == q.ring.Cap() {
			q.ring.Pop()
			if q.read > 0 {
				q.read--
			} else {
				q.capacity.Overflows++
			}
		}
		q.ring.Push(segments[i])
		q.capacity.Hold(q.waiting())
	}
}

// peek returns the i'th unread segment.
func (q *queue) peek(i int) *segment.Segment { return q.ring.At(q.read + i) }

func (q *queue) next() *segment.Segment {
	q.read++
	return q.ring.At(q.read - 1)
}

// unreadAfter makes the segments after a step unread again. It leaves room for those that are still to come:
// a sentence has ended before so much speech has followed it, so any older ones are scraps.
func (q *queue) unreadAfter(step int64) {
	for q.read > 0 && q.waiting() < q.ring.Cap()*5/8 && q.ring.At(q.read-1).Step > step {
		q.read--
	}
}

// speechWaits skips blanks up to the one before the next speech, which may hold a missed first phone.
func (q *queue) speechWaits() bool {
	for q.waiting() >= 2 && !q.peek(0).Speech && !q.peek(1).Speech {
		q.next()
	}
	return q.waiting() >= 2 || q.waiting() == 1 && q.peek(0).Speech
}
