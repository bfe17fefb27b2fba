package main

// ARMv6 has no vectors, but SXTB16 widens two of a word's bytes and SMLAD adds two products. Weights are
// loaded a word at a time, since they may lie at any address. The sums of four rows are in R0 to R3.
// R10 belongs to the runtime, and R14 is free in a function that has a frame.

// framed is define with room for the return address and two counts.
func (m *neon32) framed(name, signature string, body func()) {
	m.frameBytes = 8
	m.define(name, signature, body)
	m.frameBytes = 0
}

// countDown is loop with its count on the stack, by way of R4.
func (m *neon32) countDown(slot, slice string, step int, body func()) {
	m.emit("MOVW %s_len+%d(FP), R4", slice, m.offsets[slice]+m.wordBytes())
	m.emit("MOVW R4, %s", slot)
	label := m.newLabel("loop")
	m.lines = append(m.lines, label+":")
	body()
	m.emit("MOVW %s, R4", slot)
	m.emit("SUB.S $%d, R4", step)
	m.emit("MOVW R4, %s", slot)
	m.emit("BGT %s", label)
}

// fourSums runs body for each four rows of one vector, or two rows of two. It adds the scaled sums to the
// floats of each, whose address it keeps in its argument.
func (m *neon32) fourSums(vectors int, body func()) {
	rows := 4 / vectors
	for v, scale := range []string{"scale", "nextScale"}[:vectors] {
		m.emit("MOVF %s, F%d", m.argument(scale), 4+v)
	}
	m.countDown("rows-4(SP)", "dst", rows, func() {
		for i := range 4 {
			m.emit("MOVW $0, R%d", i)
		}
		body()
		m.encode("vmov s0, s1, r0, r1")
		m.encode("vmov s2, s3, r2, r3")
		for v, dst := range []string{"dst", "next"}[:vectors] {
			m.emit("MOVW %s_base+%d(FP), R4", dst, m.offsets[dst])
			m.encode("vldmia r4, {s4-s%d}", 3+rows)
			for _, format := range []string{"vcvt.f32.s32 s%[1]d, s%[1]d", "vmul.f32 s%[1]d, s%[1]d, s%[3]d", "vadd.f32 s%[2]d, s%[2]d, s%[1]d"} {
				for i := range rows {
					m.encode(format, v*rows+i, 4+i, 8+2*v)
				}
			}
			m.encode("vstmia r4!, {s4-s%d}", 3+rows)
			m.emit("MOVW R4, %s_base+%d(FP)", dst, m.offsets[dst])
		}
	})
}

// multiplyTwoARMv6 has two rows' even and odd weights in R4 to R7, a vector's values in R8 and R12,
// x in R9, the first row in R11, and the length of a row in R14.
func (m *neon32) multiplyTwoARMv6() {
	const columns = 32
	m.framed("multiplyTwoARMv6", multiplyTwoSignature, func() {
		m.emit("MOVW weights_base+%d(FP), R11", m.offsets["weights"])
		m.emit("MOVW x_len+%d(FP), R14", m.offsets["x"]+m.wordBytes())
		m.shiftDown(14, 1)
		m.fourSums(2, func() {
			m.emit("MOVW x_base+%d(FP), R9", m.offsets["x"])
			m.countDown("columns-8(SP)", "x", 2*columns, func() {
				for range columns / 4 {
					m.encode("ldr r7, [r11, lr]")
					m.encode("ldr r5, [r11], #4")
					m.encode("ldr r12, [r9, lr]")
					m.widen(6, 7)
					m.widen(4, 5)
					for _, v := range []int{1, 0} {
						m.widen(8, 12)
						for row := range 2 {
							m.encode("smlad r%d, r%d, r12, r%[1]d", 2*v+row, 5+2*row)
						}
						if v == 1 {
							m.encode("ldr r12, [r9], #4")
						}
						for row := range 2 {
							m.encode("smlad r%d, r%d, r8, r%[1]d", 2*v+row, 4+2*row)
						}
					}
				}
			})
			m.advance(11, 14, 0)
		})
	})
}

// widen moves a word's even bytes to another register, and leaves the odd ones.
func (m *neon32) widen(even, odd int) {
	m.encode("sxtb16 r%d, r%d", even, odd)
	m.encode("sxtb16 r%d, r%[1]d, ror #8", odd)
}

// multiplyARMv6 has x's even and odd values in R4 and R5, two rows' weights in R6 and R7, x in R9,
// the first and third rows in R11 and R12, and the length of a row in R14.
func (m *neon32) multiplyARMv6() {
	const columns = 32
	m.framed("multiplyARMv6", multiplySignature, func() {
		m.emit("MOVW weights_base+%d(FP), R11", m.offsets["weights"])
		m.emit("MOVW x_len+%d(FP), R14", m.offsets["x"]+m.wordBytes())
		m.fourSums(1, func() {
			m.emit("MOVW x_base+%d(FP), R9", m.offsets["x"])
			m.sumInto(12, 11, 14, 1)
			m.countDown("columns-8(SP)", "x", columns, func() {
				for range columns / 4 {
					m.encode("ldr r5, [r9], #4")
					for pair := range 2 {
						m.encode("ldr r7, [r%d, lr]", 11+pair)
						m.encode("ldr r6, [r%d], #4", 11+pair)
						if pair == 0 {
							m.widen(4, 5)
						}
						for _, row := range []int{1, 0} {
							m.widen(8, 6+row)
							m.encode("smlad r%d, r8, r4, r%[1]d", 2*pair+row)
							m.encode("smlad r%d, r%d, r5, r%[1]d", 2*pair+row, 6+row)
						}
					}
				}
			})
			m.sumInto(11, 12, 14, 0)
		})
	})
}

// combineARMv6 has two columns' weights in R4 and R5, their values in R8, the count in R9, the panel in R11, offsets in R12 and values in R14.
func (m *neon32) combineARMv6() {
	m.framed("combineARMv6", combineSignature, func() {
		m.emit("MOVW panel_base+%d(FP), R11", m.offsets["panel"])
		m.fourSums(1, func() {
			m.emit("MOVW offsets_base+%d(FP), R12", m.offsets["offsets"])
			m.emit("MOVW offsets_len+%d(FP), R9", m.offsets["offsets"]+m.wordBytes())
			m.emit("MOVW values_base+%d(FP), R14", m.offsets["values"])
			m.loop(9, termMultiple, func() {
				for range termMultiple / 2 {
					m.encode("ldm r12!, {r4, r5}")
					m.encode("ldrh r8, [lr], #2")
					m.encode("ldr r4, [r11, r4]")
					m.encode("ldr r5, [r11, r5]")
					m.encode("orr r8, r8, r8, lsl #8")
					m.encode("uxtb16 r8, r8")
					m.encode("pkhbt r6, r4, r5, lsl #16")
					m.encode("pkhtb r7, r5, r4, asr #16")
					for pair := range 2 {
						m.encode("sxtb16 r4, r%d", 6+pair)
						m.encode("sxtb16 r5, r%d, ror #8", 6+pair)
						m.encode("smlad r%d, r4, r8, r%[1]d", 2*pair)
						m.encode("smlad r%d, r5, r8, r%[1]d", 2*pair+1)
					}
				}
			})
			m.offset(11, 4)
		})
	})
}
