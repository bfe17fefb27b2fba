package main

import "fmt"

// Two products of values within ±127 fit 16 bits, so each widening add takes two multiplies. The Cortex-A53
// issues in order: instructions go across rows, which keeps each about four from the one it waits for.

// A board's L2 cache cannot hold the weights, so every step streams them from memory.
const neonPrefetchBytes = 1536

// A walk is the registers of a pass over a matrix, some rows at a time.
type walk struct {
	dst, next, x, columns word
	// row goes down the rows of one stretch of columns, and ahead straight through the matrix.
	row, ahead word
	rows       int
}

// walkRows runs start, stretches and finish for each group of rows, whose number is 1<<rowBits.
func (l *listing) walkRows(name string, vectors, rowBits int, start func(), stretches, finish func(w *walk)) {
	l.define(name, []string{1: multiplySignature, 2: multiplyTwoSignature}[vectors], func() {
		w := &walk{dst: l.base("dst"), ahead: l.base("weights"), columns: l.length("x"), rows: 1 << rowBits}
		if vectors == 2 {
			w.next = l.base("next")
			l.emit("LSR $1, R%d", w.columns)
		}
		first := l.duplicate(w.ahead)
		l.offset(w.ahead, neonPrefetchBytes)
		l.loop(l.length("dst"), w.rows, func() {
			w.row, w.x = l.duplicate(first), l.base("x")
			start()
			stretches(w)
			l.advance(first, w.columns, rowBits)
			finish(w)
		})
	})
}

// nextStretch follows the loads of a stretch, which have left row below the group.
func (l *listing) nextStretch(w *walk, rowBits, columns int) {
	l.retreat(w.row, w.columns, rowBits)
	l.offset(w.row, columns)
	l.offset(w.ahead, w.rows*columns)
}

// multiply has eight totals, from v24 on: eight rows of one vector, or four of two. It works on four of them at once, with
// their products in v20 to v23, and below those the vectors and then the rows, in four registers each.
// The formats' arguments are the registers of a product, the weights, x and the total.
func (m *neon64) multiply(name string, vectors int, formats []string) {
	rowBits, atOnce := 4-vectors, 4/vectors
	stretch := func(w *walk, registers int) {
		if vectors == 2 {
			m.sumInto(spare, w.x, w.columns, 0)
			m.encode("ld1 {v4.16b-v%d.16b}, [x%d]", 3+registers, spare)
		}
		m.encode("ld1 {v0.16b-v%d.16b}, [x%d], #%d", registers-1, w.x, 16*registers)
		for first := 0; first < w.rows; first += atOnce {
			for i := range atOnce {
				m.encode("ld1 {v%d.16b-v%d.16b}, [x%d], x%d", 4*(vectors+i), 4*(vectors+i)+registers-1, w.row, w.columns)
			}
			for at := first * 16 * registers; at < (first+atOnce)*16*registers; at += cacheLine {
				m.encode("prfm pldl1keep, [x%d, #%d]", w.ahead, at)
			}
			for part := range registers {
				for _, format := range formats {
					for i := range 4 {
						row, v := i%atOnce, i/atOnce
						m.encode(format, 20+i, 4*(vectors+row)+part, 4*v+part, 24+v*w.rows+first+row)
					}
				}
			}
		}
		m.nextStretch(w, rowBits, 16*registers)
	}
	m.walkRows(name, vectors, rowBits, func() {
		for i := range 8 {
			m.encode("movi v%d.4s, #0", 24+i)
		}
	}, func(w *walk) {
		left := m.newWord()
		m.emit("ANDS $-64, R%d, R%d", w.columns, left)
		m.unless("BEQ", func() { m.loop(left, 64, func() { stretch(w, 4) }) })
		m.emit("TST $32, R%d", w.columns)
		m.unless("BEQ", func() { stretch(w, 2) })
	}, func(w *walk) {
		for i := range 4 {
			m.encode("addp v%d.4s, v%d.4s, v%d.4s", 24+i, 24+2*i, 25+2*i)
		}
		m.encode("addp v24.4s, v24.4s, v25.4s")
		m.encode("addp v25.4s, v26.4s, v27.4s")
		m.emit("FMOVS %s, F4", m.argument("scale"))
		if m.addScaled(w.dst, 24, 2/vectors); vectors == 2 {
			m.emit("FMOVS %s, F4", m.argument("nextScale"))
			m.addScaled(w.next, 25, 1)
		}
	})
}

// addScaled adds v4's first lane × some registers of sums to the floats at dst, by way of v0 on.
func (m *neon64) addScaled(dst word, first, registers int) {
	floats := "{v0.4s}"
	if registers > 1 {
		floats = fmt.Sprintf("{v0.4s-v%d.4s}", registers-1)
	}
	m.encode("ld1 %s, [x%d]", floats, dst)
	for _, format := range []string{"scvtf v%[1]d.4s, v%[1]d.4s", "fmul v%[1]d.4s, v%[1]d.4s, v4.s[0]", "fadd v%[2]d.4s, v%[2]d.4s, v%[1]d.4s"} {
		for i := range registers {
			m.encode(format, first+i, i)
		}
	}
	m.encode("st1 %s, [x%d], #%d", floats, dst, 16*registers)
}

func (m *neon64) multiplies() {
	neon := []string{"smull v%[1]d.8h, v%[2]d.8b, v%[3]d.8b", "smlal2 v%[1]d.8h, v%[2]d.16b, v%[3]d.16b", "sadalp v%[4]d.4s, v%[1]d.8h"}
	sdot := []string{"sdot v%[4]d.4s, v%[2]d.16b, v%[3]d.16b"}
	m.multiply("multiplyNEON", 1, neon)
	m.multiply("multiplyTwoNEON", 2, neon)
	m.multiply("multiplySDOT", 1, sdot)
	m.multiply("multiplyTwoSDOT", 2, sdot)
}

// multiply keeps x in q0 and q1, two rows' weights in q2 to q5, their products in q6 to q9, and row i's total in q(12+i).
func (m *neon32) multiply() {
	const rowBits, rows, columns = 2, 4, 32
	m.walkRows("multiplyNEON", 1, rowBits, func() {
		for i := range rows {
			m.encode("vmov.i32 q%d, #0", 12+i)
		}
	}, func(w *walk) {
		m.loop(m.duplicate(w.columns), columns, func() {
			m.encode("vld1.8 {d0-d3}, [r%d]!", w.x)
			for first := 0; first < rows; first += 2 {
				m.encode("vld1.8 {d4-d7}, [r%d], r%d", w.row, w.columns)
				m.encode("vld1.8 {d8-d11}, [r%d], r%d", w.row, w.columns)
				m.encode("pld [r%d, #%d]", w.ahead, first*columns)
				for half, mnemonic := range []string{"vmull", "vmlal"} {
					for i := range 4 {
						m.encode("%s.s8 q%d, d%d, d%d", mnemonic, 6+i, 4+i%2*4+i/2*2+half, i/2*2+half)
					}
				}
				for i := range 4 {
					m.encode("vpadal.s16 q%d, q%d", 12+first+i%2, 6+i)
				}
			}
			m.nextStretch(w, rowBits, columns)
		})
	}, func(w *walk) {
		for i := range rows {
			m.encode("vadd.i32 d%d, d%d, d%d", 4+i, 24+2*i, 25+2*i)
		}
		m.encode("vpadd.i32 d4, d4, d5")
		m.encode("vpadd.i32 d5, d6, d7")
		m.emit("MOVF %s, F0", m.argument("scale"))
		m.addScaled(w.dst, 2)
	})
}

// addScaled adds d0's first lane × a register of sums to the floats at dst, by way of q1.
func (m *neon32) addScaled(dst word, sums int) {
	m.encode("vcvt.f32.s32 q%d, q%[1]d", sums)
	m.encode("vld1.32 {d2, d3}, [r%d]", dst)
	m.encode("vmul.f32 q%d, q%[1]d, d0[0]", sums)
	m.encode("vadd.f32 q1, q1, q%d", sums)
	m.encode("vst1.32 {d2, d3}, [r%d]!", dst)
}
