package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const (
	siftSignature = "func(offsets []uint32, values, x []int8) (count int)"
	// panelShift turns a column's number into its offset in a panel.
	panelShift = 6
)

// sift makes a mask of 32 columns, and visits its bits.
func (m *avx2) sift() {
	m.declare("siftAVX2", siftSignature)
	offsets, values, x, zero := m.base("offsets"), m.base("values"), m.base("x"), m.YMM()
	count, first, mask, column, scratch := m.GP64(), m.GP64(), m.GP32(), m.GP64(), m.GP64()
	m.VPXOR(zero, zero, zero)
	m.XORQ(count, count)
	m.XORQ(first, first)
	m.loop(m.length("x"), vectorBytes, func() {
		zeros := m.YMM()
		m.VPCMPEQB(m.at(x).Idx(first, 1), zero, zeros)
		m.VPMOVMSKB(zeros, mask)
		m.XORL(operand.U32(0xffffffff), mask)
		m.JZ(operand.LabelRef("next"))
		m.Label("term")
		m.TZCNTL(mask, column.As32()) // Without BMI this is BSF, which gives the same.
		m.ADDQ(first, column)
		m.MOVBLZX(m.at(x).Idx(column, 1), scratch.As32())
		m.MOVB(scratch.As8(), m.at(values).Idx(count, 1))
		m.SHLQ(operand.U8(panelShift), column)
		m.MOVL(column.As32(), m.at(offsets).Idx(count, 4))
		m.INCQ(count)
		m.MOVL(mask, scratch.As32())
		m.DECL(scratch.As32())
		m.ANDL(scratch.As32(), mask)
		m.JNZ(operand.LabelRef("term"))
		m.Label("next")
		m.ADDQ(operand.U8(vectorBytes), first)
	})
	m.Store(count, m.Return("count"))
	m.leave()
}

// sift makes a mask of 16 columns, with four bits for each, and visits the lowest bit of each four.
func (m *neon64) sift() {
	m.define("siftNEON", siftSignature, func() {
		offsets, values, x, first := m.base("offsets"), m.base("values"), m.base("x"), m.moved("$0")
		mask, bit, value := m.newWord(), m.newWord(), m.newWord()
		m.loop(m.length("x"), 16, func() {
			m.encode("ld1 {v0.16b}, [x%d]", x)
			m.encode("cmtst v0.16b, v0.16b, v0.16b")
			m.encode("shrn v0.8b, v0.8h, #4")
			m.encode("fmov x%d, d0", mask)
			m.encode("ands x%d, x%[1]d, #0x1111111111111111", mask)
			m.unless("BEQ", func() {
				m.lines = append(m.lines, "term:")
				m.encode("rbit x%d, x%d", bit, mask)
				m.encode("clz x%d, x%[1]d", bit)
				m.encode("add x%d, x%d, x%d, lsr #2", value, x, bit)
				m.encode("ldrb w%d, [x%[1]d]", value)
				m.encode("add w%d, w%d, w%[1]d, lsl #%[3]d", bit, first, panelShift-2)
				m.encode("str w%d, [x%d], #4", bit, offsets)
				m.encode("strb w%d, [x%d], #1", value, values)
				m.encode("sub x%d, x%d, #1", bit, mask)
				m.encode("ands x%d, x%[1]d, x%d", mask, bit)
				m.emit("BNE term")
			})
			m.offset(x, 16)
			m.offset(first, 16*panelRows)
		})
		m.returnCount(values)
	})
}

// sift has conditional stores in place of branches. It needs no NEON.
func (m *neon32) sift() {
	const unrolled = 16
	m.define("siftARMv6", siftSignature, func() {
		offsets, values, x, offset := m.base("offsets"), m.base("values"), m.base("x"), m.moved("$0")
		value := [2]word{m.newWord(), m.newWord()}
		m.loop(m.length("x"), unrolled, func() {
			for range unrolled / len(value) {
				for _, v := range value {
					m.encode("ldrb r%d, [r%d], #1", v, x)
				}
				for _, v := range value {
					m.encode("cmp r%d, #0", v)
					m.encode("strbne r%d, [r%d], #1", v, values)
					m.encode("strne r%d, [r%d], #4", offset, offsets)
					m.offset(offset, panelRows)
				}
			}
		})
		m.returnCount(values)
	})
}

// returnCount takes the address after the last value.
func (l *listing) returnCount(end word) {
	l.retreat(end, l.base("values"), 0)
	l.emit("%s R%d, %s", l.move, end, l.argument("count"))
}

// siftWide packs sixteen columns at a time.
func (m *avx2) siftWide() {
	m.declare("siftAVX512", siftSignature)
	table := m.StaticGlobal("siftOffsets")
	m.DataAttributes(build.RODATA | build.NOPTR)
	for lane := range wideLanes {
		m.AddDatum(4*lane, operand.U32(lane*panelRows))
	}
	columns, stride := m.ZMM(), m.ZMM()
	m.VMOVDQU32(table, columns)
	m.broadcast(stride, wideLanes*panelRows)
	offsets, values, x := m.base("offsets"), m.base("values"), m.base("x")
	_, count := m.newWord()
	m.XORQ(count, count)
	m.loop(m.length("x"), wideLanes, func() {
		wide, packed, kept, found := m.ZMM(), m.ZMM(), m.K(), m.GP64()
		m.VPMOVZXBD(m.at(x), wide)
		m.VPTESTMD(wide, wide, kept)
		m.VPCOMPRESSD_Z(columns, kept, packed)
		m.VPCOMPRESSD_Z(wide, kept, wide)
		m.VMOVDQU32(packed, m.at(offsets).Idx(count, 4))
		m.VPMOVDB(wide, m.at(values).Idx(count, 1))
		m.KMOVW(kept, found.As32())
		m.POPCNTL(found.As32(), found.As32())
		m.ADDQ(found, count)
		m.VPADDD(stride, columns, columns)
		m.offset(x, wideLanes)
	})
	m.Store(count, m.Return("count"))
	m.leave()
}
