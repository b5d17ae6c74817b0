package results

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strings"
	"time"

	"auricle/analysis/table"
	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// WriteSessions writes one CSV row for each session: how far it got, on what equipment,
// and its consent, checks and questionnaires.
func (s Service) WriteSessions(ctx context.Context, w io.Writer, sel store.Selection) error {
	all, err := s.studies(ctx, sel)
	if err != nil {
		return err
	}
	columns := append(strings.Fields(`subject version simulated status group flags started_at ended_at pages_done pages
		seed volume_db browser sample_rate device_rate excluded entry panel_id link_label`), all.responseNames(false)...)
	out := csv.NewWriter(w)
	write := func(row []string) error {
		guarded := make([]string, len(row))
		for i, cell := range row {
			guarded[i] = table.Guard(cell)
		}
		return out.Write(guarded)
	}
	if err := write(columns); err != nil {
		return err
	}
	err = s.each(ctx, sel, all, func(study *publish.Study, r store.Record) error {
		return write(cells(columns, describe(r), responses(study, r)))
	})
	out.Flush()
	return cmp.Or(err, out.Error())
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
		facts["browser"], facts["sample_rate"], facts["device_rate"] = last.Browser, last.Answer.SampleRate, last.Answer.DeviceRate
	}
	text := map[string]string{}
	for name, value := range facts {
		text[name] = fmt.Sprint(value)
	}
	return text
}
