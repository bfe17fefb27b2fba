package model

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// The limits on a network's shape. They bound a decoder's memory and its work in a frame.
const (
	maxStack  = 16
	maxWidth  = 2048
	maxBlocks = 64
	maxTaps   = 8
	maxOffset = 32
	maxPhones = 255
)

const maxLagMs = 1000

type header struct {
	Name     string   `json:"name"`
	FrontEnd FrontEnd `json:"front_end"`
	Network  struct {
		Stack       int     `json:"stack"`
		Stride      int     `json:"stride"`
		Width       int     `json:"width"`
		Hidden      int     `json:"hidden"`
		Taps        [][]int `json:"taps"`
		Separable   bool    `json:"separable"`
		Marks       bool    `json:"marks"`
		NormEpsilon float32 `json:"norm_epsilon"`
	} `json:"network"`
	Phones    []string  `json:"phones"`
	LogPriors []float32 `json:"log_priors"`
	Estimator Estimator `json:"estimator"`
	LagMs     int       `json:"lag_ms"`
	// Format 2's weights were for terms that are gone, so only their presence counts.
	Format2Weights map[string]map[string]float32 `json:"confidence"`
}

// parseHeader refuses a setting that it does not know: to ignore one would be to run another model than was trained.
func parseHeader(text []byte) (*header, error) {
	var h header
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&h); err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return nil, errors.New("text follows the JSON object")
	}
	return &h, firstError(h.FrontEnd.validate(), h.validateNetwork(), h.validatePhones(), h.Estimator.validate(), within("lag_ms", h.LagMs, -maxLagMs, maxLagMs))
}

func (h *header) validateNetwork() error {
	n := &h.Network
	err := firstError(
		within("stack", n.Stack, 1, maxStack),
		within("stride", n.Stride, 1, maxStack),
		within("width", n.Width, 1, maxWidth),
		within("hidden", n.Hidden, 1, maxWidth),
		within("norm_epsilon", n.NormEpsilon, 1e-12, 1),
		within("the number of blocks", len(n.Taps), 1, maxBlocks),
	)
	for _, taps := range n.Taps {
		err = firstError(err, within("the number of taps in a block", len(taps), 1, maxTaps))
		for _, tap := range taps {
			err = firstError(err, within("a tap", tap, -maxOffset, maxOffset))
		}
	}
	return err
}

func (h *header) validatePhones() error {
	if err := within("the number of phones", len(h.Phones), 2, maxPhones); err != nil {
		return err
	}
	if h.Phones[0] != "<blank>" {
		return fmt.Errorf("the first phone is %q, not <blank>", h.Phones[0])
	}
	if len(h.LogPriors) != len(h.Phones) {
		return fmt.Errorf("there are %d log_priors for %d phones", len(h.LogPriors), len(h.Phones))
	}
	for i, phone := range h.Phones {
		if phone == "" || slices.Contains(h.Phones[:i], phone) {
			return fmt.Errorf("the phone %q is empty or listed twice", phone)
		}
		if err := within("a log prior", h.LogPriors[i], -100, 0); err != nil {
			return err
		}
	}
	return nil
}

func within[T int | float32](name string, value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	if low == high {
		return fmt.Errorf("%s is %v; it must be %v", name, value, low)
	}
	return fmt.Errorf("%s is %v; it must be from %v to %v", name, value, low, high)
}

func firstError(errs ...error) error { return cmp.Or(errs...) }
