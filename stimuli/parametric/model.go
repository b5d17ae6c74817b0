package parametric

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"auricle/stimuli/parametric/internal/mlp"
)

const (
	modelFormat  = "auricle-direction-model"
	modelVersion = 1
)

// Model is a trained direction estimator. It comes from Train or DecodeModel, and never changes.
type Model struct{ file modelFile }

// modelFile is the saved form, which docs/engine/parametric.md describes.
type modelFile struct {
	Format      string    `json:"format"`
	Version     int       `json:"version"`
	RateHz      int       `json:"rate_hz"`
	Recipe      Recipe    `json:"recipe"`
	Seed        uint64    `json:"seed"`
	Normalised  bool      `json:"normalised"`
	AzimuthsDeg []float64 `json:"azimuths_deg"`
	// The network gets (feature − Mean)·Scale.
	Mean   []float32   `json:"mean"`
	Scale  []float32   `json:"scale"`
	Layers mlp.Network `json:"layers"`
}

// RateHz is the only rate at which the model works.
func (m *Model) RateHz() int { return m.file.RateHz }

// AzimuthsDeg lists the directions that the model can name, from −90° (right) to 90° (left).
func (m *Model) AzimuthsDeg() []float64 { return slices.Clone(m.file.AzimuthsDeg) }

// Encode returns the model as a JSON file.
func (m *Model) Encode() ([]byte, error) { return json.Marshal(m.file) }

// DecodeModel reads what Encode wrote. name is used in errors.
func DecodeModel(name string, data []byte) (*Model, error) {
	var f modelFile
	err := json.Unmarshal(data, &f)
	switch {
	case f.Format != modelFormat:
		return nil, fmt.Errorf("%s is not a direction model, or is cut short\n  fix: make one with auricle design parametric", name)
	case f.Version != modelVersion:
		return nil, fmt.Errorf("%s has format version %d, and this program reads version %d\n  fix: train it again with this program", name, f.Version, modelVersion)
	case err == nil:
		err = f.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w\n  fix: train it again", name, err)
	}
	return &Model{f}, nil
}

func (f *modelFile) check() error {
	if f.RateHz < minRateHz || f.RateHz > maxRateHz {
		return fmt.Errorf("its rate is %d Hz", f.RateHz)
	}
	if len(f.Mean) != featureCount || len(f.Scale) != featureCount {
		return errors.New("it lacks a mean and a scale for each feature")
	}
	return f.Layers.Check(featureCount, len(f.AzimuthsDeg))
}

func (f *modelFile) standardise(features []float32) {
	for i, x := range features {
		features[i] = (x - f.Mean[i]) * f.Scale[i]
	}
}

// estimator runs a model on frames, without allocating.
type estimator struct {
	model      *modelFile
	extractor  *extractor
	classifier *mlp.Classifier
	features   []float32
}

func newEstimator(m *Model) *estimator {
	f := &m.file
	return &estimator{f, newExtractor(newGrid(f.RateHz), f.Normalised), mlp.NewClassifier(f.Layers), make([]float32, featureCount)}
}

// estimate returns the index of a band's azimuth, or false if the band is silent.
func (e *estimator) estimate(s spectra, band int) (int, bool) {
	if !e.extractor.extract(e.features, s, band) {
		return 0, false
	}
	e.model.standardise(e.features)
	return e.classifier.Classify(e.features), true
}
