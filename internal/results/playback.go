package results

import (
	"context"
	"math"
	"strconv"
	"strings"

	"auricle/internal/publish"
	"auricle/internal/results/internal/sheet"
	"auricle/internal/store"
)

// playbackSheet has one row for each play, stop and loop on an answered page.
func (src source) playbackSheet(ctx context.Context) (sheet.Sheet, error) {
	src.sel.WithEvents = true
	columns := src.columns("playback", strings.Fields("subject version simulated page step kind trial repetition at_ms action slot material condition from_s to_s")...)
	return src.sheet(ctx, "playback", columns, func(study *publish.Study, r store.Record, add func(...string)) {
		for _, a := range r.Answers {
			page, repetition := r.Plan[a.Page], ""
			if page.Repetition > 0 {
				repetition = strconv.Itoa(page.Repetition)
			}
			for _, e := range a.Answer.Events {
				if e.Action != "loop" {
					e.ToS = math.NaN()
				}
				sound := page.Sound(e.Slot)
				add(r.Subject, strconv.Itoa(r.Version), strconv.FormatBool(r.Simulated), strconv.Itoa(a.Page+1), study.Step(page).Name, string(page.Kind),
					page.Trial(), repetition, strconv.Itoa(e.AtMS), e.Action, e.Slot, sound.Material, sound.RatedAs(), decimal(e.FromS), decimal(e.ToS))
			}
		}
	}), nil
}

// stimulusSheet has one row for each sound of each version.
func (src source) stimulusSheet(context.Context) (sheet.Sheet, error) {
	columns := src.columns("stimuli", strings.Fields("version material condition file seconds channels sample_rate loudness_lufs gain_db recipe_hash master_sha256 served_sha256")...)
	return sheet.Sheet{Name: "stimuli", Columns: columns, Rows: func(emit sheet.Emit) error {
		for _, study := range src.studies {
			m := study.Manifest
			for _, s := range m.Stimuli {
				loudness := ""
				if s.LoudnessLUFS != nil {
					loudness = strconv.FormatFloat(*s.LoudnessLUFS, 'f', 2, 64)
				}
				if err := emit([]string{strconv.Itoa(study.Version), s.Material, s.RatedAs(), s.File, decimal(m.Seconds(s.Stimulus)), strconv.Itoa(s.Channels),
					strconv.Itoa(m.SampleRate), loudness, decimal(m.GainDB), s.RecipeHash, s.Audio, s.Served}); err != nil {
					return err
				}
			}
		}
		return nil
	}}, nil
}
