package rig

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"auricle/internal/agent/private"
	"auricle/stimuli/dsp"
)

// Calibration holds, by output, the dBA that an A-weighted level of 0 dBFS would give.
type Calibration map[string]float64

// reading is how one output's calibration is kept. It lapses if the output moves.
type reading struct {
	Device       string  `json:"device"`
	Channel      int     `json:"channel"`
	FullScaleDBA float64 `json:"full_scale_dba"`
}

// CalibrationPath is the file beside the rig file that keeps its calibration.
func (r *Rig) CalibrationPath() string {
	return strings.TrimSuffix(r.Path, filepath.Ext(r.Path)) + ".calibration.json"
}

// ReadCalibration returns what SaveCalibration kept, for the outputs that have not moved since.
func (r *Rig) ReadCalibration() (Calibration, error) {
	calibration := Calibration{}
	data, err := os.ReadFile(r.CalibrationPath())
	if r.Path == "" || errors.Is(err, fs.ErrNotExist) {
		return calibration, nil
	}
	var readings map[string]reading
	if err == nil {
		err = json.Unmarshal(data, &readings)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n  fix: delete the file and calibrate again", r.CalibrationPath(), err)
	}
	for _, c := range r.Audible() {
		if kept := readings[c.Name]; kept.Device == r.Device && kept.Channel == c.Number {
			calibration[c.Name] = kept.FullScaleDBA
		}
	}
	return calibration, nil
}

// SaveCalibration keeps a calibration, unless the rig has no file.
func (r *Rig) SaveCalibration(calibration Calibration) error {
	if r.Path == "" {
		return nil
	}
	readings := map[string]reading{}
	for _, c := range r.Audible() {
		if dba, ok := calibration[c.Name]; ok {
			readings[c.Name] = reading{r.Device, c.Number, dba}
		}
	}
	return private.WriteJSON(r.CalibrationPath(), readings)
}

// Ceilings returns the largest sample magnitude that each of the Outputs may carry.
func (r *Rig) Ceilings(calibration Calibration) []float64 {
	var ceilings []float64
	for _, c := range r.Outputs() {
		db := r.Ceiling.UncalibratedDB
		if dba, ok := calibration[c.Name]; ok {
			db = min(0, r.Ceiling.DBSPL-dba)
		}
		ceilings = append(ceilings, dsp.Gain(db))
	}
	return ceilings
}
