package model

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"unsafe"

	"github.com/harken-speech/harken/decoder/internal/kernel"
)

const (
	magic          = "HKAM"
	newestVersion  = 3
	prefixBytes    = 12
	checksumBytes  = 4
	maxHeaderBytes = 256 << 10
	// With scales and biases below maxMagnitude, no sum in the network can overflow.
	maxMagnitude = 1e3
)

// Parse checks a model file. The weights are used in place, so data must not change afterwards.
func Parse(data []byte) (*Model, error) {
	if !bytes.HasPrefix(data, []byte(magic)) {
		return nil, errors.New("not a Harken model")
	}
	if len(data) < prefixBytes+checksumBytes {
		return nil, errors.New("the model is cut short")
	}
	if found := binary.LittleEndian.Uint32(data[4:]); found < 1 || found > newestVersion {
		return nil, fmt.Errorf("the model is in format %d; this program reads formats 1 to %d", found, newestVersion)
	}
	body := data[:len(data)-checksumBytes]
	if crc32.ChecksumIEEE(body) != binary.LittleEndian.Uint32(data[len(body):]) {
		return nil, errors.New("the model's checksum is wrong: it is cut short or damaged")
	}
	headerBytes := binary.LittleEndian.Uint32(data[8:])
	if room := min(maxHeaderBytes, len(body)-prefixBytes); headerBytes > uint32(room) {
		return nil, fmt.Errorf("the model's header claims %d bytes; the most it can have is %d", headerBytes, room)
	}
	h, err := parseHeader(body[prefixBytes:][:headerBytes])
	if err != nil {
		return nil, fmt.Errorf("the model's header: %w", err)
	}
	return readLayers(h, &layerReader{data: body, offset: prefixBytes + int(headerBytes)})
}

func readLayers(h *header, r *layerReader) (*Model, error) {
	shape := &h.Network
	m := &Model{
		Name: h.Name, FrontEnd: h.FrontEnd, Phones: h.Phones, LogPriors: h.LogPriors, Estimator: h.Estimator, LagMs: h.LagMs,
		calibratedInFormat2: h.Format2Weights != nil,
		Stack:               shape.Stack, Stride: shape.Stride, NormEpsilon: shape.NormEpsilon,
	}
	m.Input = r.layer(shape.Width, shape.Stack*h.FrontEnd.InputSize(), 1)
	for _, taps := range shape.Taps {
		matrices := len(taps)
		if shape.Separable {
			matrices = 1
		}
		expand := r.layer(shape.Hidden, shape.Width, matrices)
		m.Blocks = append(m.Blocks, Block{Taps: taps, Expand: expand, Project: r.layer(shape.Width, shape.Hidden, 1)})
	}
	if shape.Marks {
		m.Marks = allMarks
	}
	m.Output = r.layer(len(h.Phones)+m.Marks, shape.Width, 1)
	if shape.Separable {
		for i, taps := range shape.Taps {
			m.Blocks[i].Filters = r.floats("a filter's weight", len(taps)*shape.Hidden)
		}
	}
	if r.err == nil && r.offset != len(r.data) {
		r.err = fmt.Errorf("%d bytes follow the last layer", len(r.data)-r.offset)
	}
	if r.err != nil {
		return nil, fmt.Errorf("the model, at byte %d: %w", r.offset, r.err)
	}
	return m, nil
}

// A layerReader stops at its first error.
type layerReader struct {
	data   []byte
	offset int
	err    error
}

func (r *layerReader) layer(rows, columns, matrices int) Layer {
	columns += -columns & (kernel.ColumnMultiple - 1)
	if need := rows * (8 + matrices*columns); r.err == nil && need > len(r.data)-r.offset {
		r.err = fmt.Errorf("a layer needs %d bytes, and %d are left", need, len(r.data)-r.offset)
	}
	layer := Layer{Rows: rows, Columns: columns, Scales: r.floats("a scale", rows), Bias: r.floats("a bias", rows)}
	for range matrices {
		layer.Matrices = append(layer.Matrices, &kernel.Matrix{Weights: r.weights(rows * columns), Columns: columns})
	}
	return layer
}

// floats copies, since the file may lie at any address.
func (r *layerReader) floats(name string, n int) []float32 {
	if r.err == nil && 4*n > len(r.data)-r.offset {
		r.err = fmt.Errorf("the filters need %d bytes, and %d are left", 4*n, len(r.data)-r.offset)
	}
	if r.err != nil {
		return nil
	}
	values := make([]float32, n)
	for i := range values {
		values[i] = math.Float32frombits(binary.LittleEndian.Uint32(r.data[r.offset:]))
		r.err = within(name, values[i], -maxMagnitude, maxMagnitude)
		if r.err != nil {
			return nil
		}
		r.offset += 4
	}
	return values
}

func (r *layerReader) weights(n int) []int8 {
	if r.err != nil {
		return nil
	}
	stored := r.data[r.offset:][:n]
	if at := bytes.IndexByte(stored, 0x80); at >= 0 {
		r.offset += at
		r.err = errors.New("a weight is -128; weights must be within ±127")
		return nil
	}
	r.offset += n
	return unsafe.Slice((*int8)(unsafe.Pointer(&stored[0])), n)
}
