package results

import (
	"context"
	"fmt"
	"math"
	"slices"

	"auricle/analysis/chart"
	"auricle/analysis/report"
	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/blobs"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/stimuli/audio"
	"auricle/stimuli/measure"
)

// contrast is a condition against its reference, over the materials.
type contrast struct {
	reference, condition string
	comparisons          []experiments.Comparison
}

func (c contrast) name() string { return c.reference + "/" + c.condition }

func contrasts(study *publish.Study) (all []contrast) {
	var references []string
	for _, c := range study.Comparisons() {
		references = union(references, c.Reference.Condition)
	}
	for _, reference := range references {
		for _, condition := range study.Conditions {
			comparisons := slices.DeleteFunc(slices.Clone(study.Comparisons()), func(c experiments.Comparison) bool {
				return c.Reference.Condition != reference || c.Stimulus.Condition != condition.Name
			})
			if len(comparisons) > 0 {
				all = append(all, contrast{reference, condition.Name, comparisons})
			}
		}
	}
	return all
}

// figures draws the error curves of the audio that was heard: in browsers, on rigs, or both.
func (s Service) figures(ctx context.Context, a Analysis) ([]report.Figure, error) {
	study, onRigs := a.src.studies[0], a.src.rigs
	figures, err := s.rigErrorFigures(ctx, study, onRigs)
	if err != nil || study.Manifest.RigOnly || len(onRigs) > 0 && a.ratings.All().Where("rig", "").Len() == 0 {
		return figures, err
	}
	published, err := errorFigures(study, "as rendered for browsers: the median over materials", func(c contrast) ([2]curve, error) {
		return s.errorCurves(ctx, study, c.comparisons)
	})
	return append(published, figures...), err
}

// errorFigures draws Engel et al.'s monaural and ILD error curves, in two charts for each reference.
func errorFigures(study *publish.Study, basis string, compute func(contrast) ([2]curve, error)) (figures []report.Figure, _ error) {
	all := contrasts(study)
	for len(all) > 0 {
		reference := all[0].reference
		monaural, ild := errorChart("Monaural error"), errorChart("Error in interaural level difference")
		for ; len(all) > 0 && all[0].reference == reference; all = all[1:] {
			curves, err := compute(all[0])
			if err != nil {
				return nil, err
			}
			curves[0].addTo(&monaural, all[0].condition)
			curves[1].addTo(&ild, all[0].condition)
		}
		for _, c := range []chart.Line{monaural, ild} {
			if len(c.Series) > 0 {
				figures = append(figures, report.Figure{Chart: c, Caption: fmt.Sprintf(
					"%s of each condition against %s, %s of the absolute difference in level, "+
						"smoothed over a third of an octave (Engel et al., 2019, section 3).", c.Title, reference, basis)})
			}
		}
	}
	return figures, nil
}

func errorChart(title string) chart.Line {
	return chart.Line{Title: title, X: chart.Axis{Label: "Frequency (Hz)", Log: true}, Y: chart.Axis{Label: "Absolute error (dB)"}}
}

// curve is a measure.Curve that JSON can hold.
type curve struct{ FrequencyHz, DB []float64 }

// gap stands for NaN, since no error is negative.
const gap = -1

func storable(c measure.Curve) (stored curve) {
	for i, hz := range c.FrequencyHz {
		if db := c.DB[i]; hz >= 50 && hz <= 20000 {
			if math.IsNaN(db) || math.IsInf(db, 0) {
				db = gap
			}
			stored.FrequencyHz, stored.DB = append(stored.FrequencyHz, hz), append(stored.DB, db)
		}
	}
	return stored
}

func (c curve) addTo(plot *chart.Line, name string) {
	for i, db := range c.DB {
		if db == gap {
			c.DB[i] = math.NaN()
		}
	}
	if len(c.DB) > 0 {
		plot.Series = append(plot.Series, chart.Series{Name: name, X: c.FrequencyHz, Y: c.DB})
	}
}

// errorCurves returns the monaural and the ILD curve, which are computed once for any set of audio.
func (s Service) errorCurves(ctx context.Context, study *publish.Study, comparisons []experiments.Comparison) (curves [2]curve, err error) {
	key := []byte("error curves")
	var stimuli []render.Stimulus
	for _, c := range comparisons {
		for _, id := range []trial.Stimulus{c.Reference, c.Stimulus} {
			stimulus, _ := study.Manifest.Find(id)
			stimuli, key = append(stimuli, stimulus), append(key, stimulus.Audio...)
		}
	}
	if found, err := s.Audio.Recall(ctx, blobs.Hash(key), &curves); found || err != nil {
		return curves, err
	}
	var pairs []measure.Pair
	for pair := range slices.Chunk(stimuli, 2) {
		var signals [2]audio.Signal
		for i := range signals {
			if signals[i], err = s.Signal(ctx, study, pair[i]); err != nil {
				return curves, err
			}
			if pair[i].Channels == 1 && pair[1-i].Channels == 2 { // mono plays in both ears
				signals[i].Channels = append(signals[i].Channels, signals[i].Channels[0])
			}
		}
		if len(signals[0].Channels) == len(signals[1].Channels) && pair[0].Peak > 0 && pair[1].Peak > 0 {
			pairs = append(pairs, measure.Pair{Reference: signals[0], Condition: signals[1]})
		}
	}
	if curves, err = curvesOf(pairs); err == nil {
		_ = s.Audio.Remember(ctx, blobs.Hash(key), curves) // only a cache
	}
	return curves, err
}

func curvesOf(pairs []measure.Pair) ([2]curve, error) {
	if len(pairs) == 0 {
		return [2]curve{}, nil
	}
	monaural, ild, err := measure.ErrorCurves(pairs)
	return [2]curve{storable(monaural), storable(ild)}, err
}
