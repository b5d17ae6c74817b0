package results

import (
	"context"
	"encoding/json"
	"maps"
	"math"
	"slices"

	"auricle/analysis/report"
	"auricle/analysis/stats"
	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/labs"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/measure"
)

// rigErrorFigures draws the median of the error curves of the sounds that each subject on a rig was given.
func (s Service) rigErrorFigures(ctx context.Context, study *publish.Study, all labSessions) ([]report.Figure, error) {
	subjects := map[string][][2]curve{}
	for _, subject := range slices.Sorted(maps.Keys(all)) {
		if o := all[subject]; o.seat.Frozen && o.seat.Excluded == "" {
			own, err := s.subjectCurves(ctx, study, o)
			if err != nil {
				return nil, err
			}
			for name, curves := range own {
				subjects[name] = append(subjects[name], curves)
			}
		}
	}
	return errorFigures(study, "as rendered for the rig's headphone: the median over subjects of the median over materials", func(c contrast) (median [2]curve, _ error) {
		for i := range median {
			median[i] = medianCurve(subjects[c.name()], i)
		}
		return median, nil
	})
}

// subjectCurves returns a subject's curves by contrast. Their sounds are frozen, so the curves are
// computed once. They are kept with the subject, and so are erased with them.
func (s Service) subjectCurves(ctx context.Context, study *publish.Study, o *onRig) (map[string][2]curve, error) {
	curves := map[string][2]curve{}
	if kept, err := s.DB.ErrorCurves(ctx, o.seat.ID); err != nil || kept != nil && json.Unmarshal(kept, &curves) == nil {
		return curves, err
	}
	for _, c := range contrasts(study) {
		pairs, err := s.headphonePairs(ctx, study, o, c.comparisons)
		if err != nil {
			return nil, err
		}
		if curves[c.name()], err = curvesOf(pairs); err != nil {
			return nil, err
		}
	}
	_ = s.DB.SaveErrorCurves(ctx, o.seat.ID, curves) // only a cache
	return curves, nil
}

// headphonePairs leaves out the comparisons with a loudspeaker or a live mode, whose files are not what reaches the ears.
func (s Service) headphonePairs(ctx context.Context, study *publish.Study, o *onRig, comparisons []experiments.Comparison) (pairs []measure.Pair, err error) {
	find := func(id trial.Stimulus) (render.RigSound, bool) {
		i := slices.IndexFunc(o.sounds, func(sound render.RigSound) bool { return sound.Stimulus == id })
		if i < 0 {
			return render.RigSound{}, false
		}
		return o.sounds[i], o.sounds[i].Peak > 0 && !o.sounds[i].OnLoudspeakers() && study.Recipe(id).Live == nil
	}
	for _, c := range comparisons {
		reference, hasReference := find(c.Reference)
		condition, hasCondition := find(c.Stimulus)
		if !hasReference || !hasCondition || !slices.Equal(reference.Channels, condition.Channels) {
			continue
		}
		var pair measure.Pair
		if pair.Reference, err = s.rigSignal(ctx, o, reference); err != nil {
			return nil, err
		}
		if pair.Condition, err = s.rigSignal(ctx, o, condition); err != nil {
			return nil, err
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

func (s Service) rigSignal(ctx context.Context, o *onRig, sound render.RigSound) (audio.Signal, error) {
	data, err := s.rigFile(ctx, o, sound.Hash)
	if err != nil {
		return audio.Signal{}, err
	}
	return audiofile.Decode(sound.Material, data)
}

func (s Service) rigFile(ctx context.Context, o *onRig, hash string) ([]byte, error) {
	return labs.Service{Catalogue: s.Catalogue}.File(ctx, o.seat.RigID, hash)
}

// medianCurve takes one of each subject's two curves, at the first one's frequencies. Rigs at other rates have others.
func medianCurve(subjects [][2]curve, which int) (median curve) {
	subjects = slices.DeleteFunc(slices.Clone(subjects), func(c [2]curve) bool { return len(c[which].DB) == 0 })
	if len(subjects) == 0 {
		return median
	}
	median.FrequencyHz = subjects[0][which].FrequencyHz
	for _, hz := range median.FrequencyHz {
		var values []float64
		for _, subject := range subjects {
			c := subject[which]
			if i, _ := slices.BinarySearch(c.FrequencyHz, hz); i < len(c.DB) && c.DB[i] != gap {
				values = append(values, c.DB[i])
			}
		}
		db := stats.Quantiles(values, 0.5)[0]
		if math.IsNaN(db) {
			db = gap
		}
		median.DB = append(median.DB, db)
	}
	return median
}
