package results

import (
	"context"
	"fmt"
	"strings"

	"auricle/internal/fault"
	"auricle/internal/store"
)

// Cautions says what someone who exports a selection from the command line might not expect.
// A report or an archive is of oneVersion. For an unknown experiment the error lists the known ones.
func (s Service) Cautions(ctx context.Context, sel store.Selection, oneVersion bool) ([]string, error) {
	tallies, err := s.DB.Tallies(ctx, sel.ExperimentID)
	if err != nil {
		return nil, err
	}
	if len(tallies) == 0 {
		return nil, s.unknown(ctx, sel.ExperimentID)
	}
	simulated, versions := 0, 0
	for _, t := range tallies {
		if sel.Version == 0 || sel.Version == t.Version {
			simulated += t.Simulated
			if t.Started > 0 || sel.IncludeSimulated && t.Simulated > 0 {
				versions++
			}
		}
	}
	var cautions []string
	if simulated > 0 && !sel.IncludeSimulated {
		cautions = append(cautions, fmt.Sprintf("%d simulated sessions are left out; --include-simulated adds them.", simulated))
	}
	if versions > 1 && oneVersion {
		cautions = append(cautions, fmt.Sprintf("warning: %d versions of the experiment have sessions, and this is only the current one; --version takes another.", versions))
	} else if versions > 1 {
		cautions = append(cautions, fmt.Sprintf("warning: the table holds %d versions of the experiment; --version takes one.", versions))
	}
	return cautions, nil
}

func (s Service) unknown(ctx context.Context, id string) error {
	all, err := s.DB.Experiments(ctx)
	if err != nil {
		return err
	}
	fix := "nothing is published here; check --data or --database-url"
	if len(all) > 0 {
		ids := make([]string, len(all))
		for i, e := range all {
			ids[i] = e.ID
		}
		fix = "use one of: " + strings.Join(ids, ", ")
	}
	return fault.New(fault.NotFound, "there is no experiment called %q\n  fix: %s", id, fix)
}
