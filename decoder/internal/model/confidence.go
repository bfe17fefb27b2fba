package model

import (
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
)

const headerAlignment = 64

// Confidence holds the weights that calibration fitted, by the name of the chance and then of its term.
type Confidence map[string]map[string]float32

//go:embed format1.json
var format1 []byte

// Format1Confidence returns the weights for the network that was shipped in format 1, which has no room for them.
func Format1Confidence() (weights Confidence, err error) {
	err = json.Unmarshal(format1, &weights)
	return weights, err
}

func (c Confidence) validate() error {
	for chance, terms := range c {
		for term, weight := range terms {
			if err := within(fmt.Sprintf("the weight of %q in %q", term, chance), weight, -maxMagnitude, maxMagnitude); err != nil {
				return err
			}
		}
	}
	return nil
}

// Calibrated returns a copy of a model file, in the newest format, that holds these weights in place of any others, and more lag.
func Calibrated(file []byte, weights Confidence, moreLagMs int) ([]byte, error) {
	m, err := Parse(file)
	if err != nil {
		return nil, err
	}
	layersStart := prefixBytes + binary.LittleEndian.Uint32(file[8:])
	// The other keys stay as they were written.
	var keys map[string]json.RawMessage
	if err = json.Unmarshal(file[prefixBytes:layersStart], &keys); err != nil {
		return nil, err
	}
	keys["lag_ms"] = fmt.Append(nil, m.LagMs+moreLagMs)
	if keys["confidence"], err = json.Marshal(weights); err != nil {
		return nil, err
	}
	text, err := json.Marshal(keys)
	if err != nil {
		return nil, err
	}
	text = append(text, strings.Repeat(" ", -(prefixBytes+len(text))&(headerAlignment-1))...)

	prefix := binary.LittleEndian.AppendUint32([]byte(magic), newestVersion)
	prefix = binary.LittleEndian.AppendUint32(prefix, uint32(len(text)))
	body := slices.Concat(prefix, text, file[layersStart:len(file)-checksumBytes])
	calibrated := binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))
	if _, err := Parse(calibrated); err != nil {
		return nil, err
	}
	return calibrated, nil
}
