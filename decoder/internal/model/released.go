package model

import (
	"embed"
	"encoding/json"
	"maps"
)

// released has the estimators that calibration gave the networks which were shipped in formats 1 and 2, whose files have none.
// Each is the "estimator" of the header that `make calibrate` writes into a copy of that model.
//
//go:embed released
var released embed.FS

// BorrowedEstimator is for a model that has none: that of the shipped network which it comes from, or else the embedded model's.
func (m *Model) BorrowedEstimator() (Estimator, error) {
	switch {
	case m.FrontEnd.Trackers == nil:
		return releasedEstimator("released/format1.json")
	case m.calibratedInFormat2:
		return releasedEstimator("released/format2.json")
	}
	embedded, err := Default()
	if err != nil {
		return nil, err
	}
	return maps.Clone(embedded.Estimator), nil
}

func releasedEstimator(path string) (weights Estimator, _ error) {
	text, err := released.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &weights)
	}
	return weights, err
}
