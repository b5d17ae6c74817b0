package drafts

import (
	"cmp"
	"context"
	"slices"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/library"
	"auricle/internal/render"
	"auricle/internal/session"
	"auricle/stimuli/audio"
)

// Preview returns the token of a session of the draft that shows names and stores nothing.
func (s Service) Preview(ctx context.Context, id string) (token string, err error) {
	r, err := s.current(ctx, id)
	if err == nil {
		_, _, err = s.prepare(ctx, id, r)
	}
	if err != nil {
		return "", err
	}
	return session.Service{Catalogue: s.Catalogue}.Preview(ctx, id, s.renderable(ctx, id, r), nil)
}

// Audition shows what a condition does to a material.
type Audition struct {
	library.Portrait
	ResponseDB [][]*float64 `json:"response_db" doc:"The spectrum minus the material's. It is null where the material is too faint to tell."`
	Notes      []string     `json:"notes"`
}

// Sound renders one stimulus of the draft. An empty condition gives the material itself.
func (s Service) Sound(ctx context.Context, id string, stimulus trial.Stimulus) (_ audio.Signal, notes []string, err error) {
	r, err := s.current(ctx, id)
	if err != nil {
		return audio.Signal{}, nil, err
	}
	e, problems := parse(id, r.Source)
	if e == nil {
		return audio.Signal{}, nil, invalid(problems)
	}
	values := valuesOf(r.Source)
	if cmp.Or(values.At("materials", stimulus.Material).Key, values.At("scenes", stimulus.Material).Key) == "" ||
		values.At("conditions", stimulus.Condition).Key != stimulus.Condition {
		return audio.Signal{}, nil, fault.New(fault.NotFound, "the draft has no such material or condition")
	}
	signal, notes, err := render.Audition(e, s.renderable(ctx, id, r).Files, stimulus)
	return signal, notes, invalid(err)
}

// Audition describes one stimulus of the draft. Its response is measured on the material, so it
// also holds for ready-made files and for steps that are not linear.
func (s Service) Audition(ctx context.Context, id string, stimulus trial.Stimulus) (Audition, error) {
	const rangeDB = 80
	signal, notes, err := s.Sound(ctx, id, stimulus)
	if err != nil {
		return Audition{}, err
	}
	a := Audition{Portrait: library.Portray(signal), Notes: notes}
	if stimulus.Condition == "" {
		return a, nil
	}
	if signal, _, err = s.Sound(ctx, id, trial.Stimulus{Material: stimulus.Material}); err != nil {
		return a, err
	}
	material := library.Portray(signal).SpectrumDB
	for c, after := range a.SpectrumDB {
		before, response := material[c%len(material)], make([]*float64, len(after))
		floor := slices.Max(before) - rangeDB
		for i := range min(len(before), len(after)) {
			if before[i] > floor {
				response[i] = new(after[i] - before[i])
			}
		}
		a.ResponseDB = append(a.ResponseDB, response)
	}
	return a, nil
}
