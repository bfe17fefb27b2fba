package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	combineSignature = "func(dst []float32, panel []int8, offsets []uint32, values []int8, scale float32)"
	// These match the kernel package's.
	panelRows, termMultiple = 64, 4
)

func (m *avx2) combines() {
	m.declare("combineAVX2", combineSignature)
	ones := m.YMM()
	m.broadcast(ones, 0x00010001)
	totals := m.combine(m.YMM, func(weights, values, total reg.VecVirtual) {
		m.VPMADDUBSW(weights, values, weights)
		m.VPMADDWD(ones, weights, weights)
		m.VPADDD(weights, total, total)
	})
	dst := m.base("dst")
	for i := range 2 * len(totals) {
		for _, pair := range [][]reg.VecVirtual{totals[i/2][:2], totals[i/2][2:]} {
			sums := m.YMM()
			m.VPERM2I128([]operand.U8{0x20, 0x31}[i%2], pair[1], pair[0], sums)
			m.addScaled(m.at(dst), sums, "scale")
			m.offset(dst, vectorBytes)
		}
	}
	m.leave()

	m.declare("combineVNNI", combineSignature)
	four := m.combine(m.ZMM, func(weights, values, total reg.VecVirtual) { m.VPDPBUSD(weights, values, total) })[0]
	for range 2 {
		dealt := [4]reg.VecVirtual{m.ZMM(), m.ZMM(), m.ZMM(), m.ZMM()}
		for i := range dealt {
			m.VSHUFI32X4([]operand.U8{0x88, 0xdd}[i/2], four[i%2*2+1], four[i%2*2], dealt[i])
		}
		four = dealt
	}
	dst = m.base("dst")
	for i, sums := range four {
		m.addScaled(m.at(dst).Offset(i*wideBytes), sums, "scale")
	}
	m.leave()
}

// combine interleaves four columns, so that each lane has one row's four weights. The values are the unsigned operand.
// Unpacking keeps to each 128 bits: of a register's worth of rows, total i has 4i to 4i+3 of every sixteen.
func (m *avx2) combine(register func() reg.VecVirtual, add func(weights, values, total reg.VecVirtual)) [][4]reg.VecVirtual {
	size := int(register().Size())
	totals := make([][4]reg.VecVirtual, panelRows/size)
	for part := range totals {
		for i := range totals[part] {
			totals[part][i] = register()
			m.VXORPS(totals[part][i], totals[part][i], totals[part][i])
		}
	}
	panel, offsets, values := m.base("panel"), m.base("offsets"), m.base("values")
	// Their order hides the columns from the hardware's prefetcher, so the next panel's are asked for.
	next := m.sum(panel, m.length("panel"), 0)
	m.loop(m.length("offsets"), termMultiple, func() {
		var columns [termMultiple]operand.Mem
		for i := range columns {
			offset := m.GP64()
			m.MOVL(m.at(offsets).Offset(4*i), offset.As32())
			columns[i] = m.at(panel).Idx(offset, 1)
			m.PREFETCHT0(m.at(next).Idx(offset, 1))
		}
		four := register()
		m.VPBROADCASTD(m.at(values), four)
		for part := range totals {
			var pairs [2][2]reg.VecVirtual
			for i := range pairs {
				low, high, second := register(), register(), columns[2*i+1].Offset(part*size)
				m.VMOVUPS(columns[2*i].Offset(part*size), high)
				m.VPUNPCKLBW(second, high, low)
				m.VPUNPCKHBW(second, high, high)
				pairs[i] = [2]reg.VecVirtual{low, high}
			}
			for i, total := range totals[part] {
				weights := register()
				[]func(...operand.Op){m.VPUNPCKLWD, m.VPUNPCKHWD}[i%2](pairs[1][i/2], pairs[0][i/2], weights)
				add(weights, four, total)
			}
		}
		m.offset(offsets, 4*termMultiple)
		m.offset(values, termMultiple)
	})
	return totals
}
