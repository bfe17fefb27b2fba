package bound

// Unlimited is more than any frame's work, and leaves room to add to it on a 32-bit machine.
const Unlimited Budget = 1 << 29

// A Meter gives the stages their shares of one frame in turn, and counts what they spend.
//
// A stage begins a piece of work only while some budget is left, and what it overruns comes out of the next
// share. So a frame never spends more than all its shares and one piece.
type Meter struct {
	// Left is what the stages spend.
	Left  Budget
	given Budget
}

// Give replaces whatever is left of the last share.
func (m *Meter) Give(share Budget) {
	left := min(m.Left, 0) + share
	m.given, m.Left = m.given+left-m.Left, left
}

// Spent is the frame's work so far.
func (m *Meter) Spent() Budget { return m.given - m.Left }

// Times multiplies, up to Unlimited.
func Times(count int, each Budget) Budget {
	return Budget(min(int64(count)*int64(each), int64(Unlimited)))
}
