package results

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/results/internal/sheet"
	"auricle/internal/store"
)

// sessionSheet has one row for each session: how far it got, on what equipment,
// and its consent, checks and questionnaires.
func (src source) sessionSheet(ctx context.Context) (sheet.Sheet, error) {
	names := append(strings.Fields(`subject version simulated status group flags started_at ended_at pages_done pages
		seed volume_db browser sample_rate device_rate excluded entry panel_id link_label`), src.responseNames(false)...)
	names = src.rigs.columns(names)
	if src.anonymous {
		names = slices.DeleteFunc(names, func(name string) bool { return name == "panel_id" || name == "link_label" })
	}
	return src.sheet(ctx, "sessions", src.columns("sessions", names...), func(study *publish.Study, r store.Record, add func(...string)) {
		add(cells(names, describe(r), src.rigs.cells(r.Subject, wholeSession), responses(study, r))...)
	}), nil
}

func describe(r store.Record) map[string]string {
	facts := map[string]any{
		"subject": r.Subject, "version": r.Version, "simulated": r.Simulated, "status": r.Status, "group": r.Group,
		"flags": strings.Join(r.Flags, ";"), "started_at": r.StartedAt.UTC().Format(time.RFC3339),
		"pages_done": r.Position, "pages": r.Pages, "seed": r.Seed, "volume_db": r.VolumeDB, "excluded": r.Excluded, "entry": r.Entry,
	}
	if r.Entry == store.ByPanel {
		facts["panel_id"] = r.Participant
	} else {
		facts["link_label"] = r.Participant
	}
	if r.Status != trial.Active {
		facts["ended_at"] = r.AnsweredAt.UTC().Format(time.RFC3339)
	}
	if n := len(r.Answers); n > 0 {
		last := r.Answers[n-1]
		facts["browser"] = last.Browser
		for name, hz := range map[string]int{"sample_rate": last.Answer.SampleRate, "device_rate": last.Answer.DeviceRate} {
			if hz > 0 { // 0 is unknown
				facts[name] = hz
			}
		}
	}
	text := map[string]string{}
	for name, value := range facts {
		text[name] = fmt.Sprint(value)
	}
	return text
}

// questionnaireSheet has one row for each answer that tells about a subject, with the words that they saw.
// Unlike the table of sessions, it keeps every attempt at a check.
func (src source) questionnaireSheet(ctx context.Context) (sheet.Sheet, error) {
	columns := src.columns("questionnaires", strings.Fields("subject version simulated step question answer prompt label")...)
	return src.sheet(ctx, "questionnaires", columns, func(study *publish.Study, r store.Record, add func(...string)) {
		for _, a := range r.Answers {
			page := r.Plan[a.Page]
			step := study.Step(page)
			responder, ok := step.Step.(trial.Responder)
			if !ok {
				continue
			}
			view := study.View(page)
			for _, response := range responder.Responses(page, a.Answer) {
				prompt, label := wording(view, response)
				add(r.Subject, strconv.Itoa(r.Version), strconv.FormatBool(r.Simulated), step.Name, response.Name, response.Value, prompt, label)
			}
		}
	}), nil
}

func wording(view trial.View, r trial.Response) (prompt, label string) {
	i := slices.IndexFunc(view.Questions, func(q trial.Question) bool { return q.ID == r.Name })
	if i < 0 {
		return "", ""
	}
	for _, o := range view.Questions[i].Options {
		if o.Value == r.Value {
			label = o.Label
		}
	}
	return view.Questions[i].Prompt, label
}
