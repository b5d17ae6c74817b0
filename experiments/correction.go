package experiments

import "auricle/experiments/trial"

// correction brings one stimulus into step with its reference.
type correction struct {
	Material string  `key:"true"`
	ShiftMS  float64 `json:"shift_ms" doc:"How much later the sound starts. A negative shift cuts its start."`
	LengthS  float64 `json:"length_s" min:"0" doc:"The length that it is then cut or padded to. 0 keeps its end."`
}

func (e *Experiment) correction(c *condition, material string) []Located {
	found := find(c.Corrections, func(k correction) bool { return k.Material == material })
	if found == nil {
		return nil
	}
	return []Located{builtIn("align", e.line(found), map[string]any{"shift_ms": found.ShiftMS, "length_s": found.LengthS})}
}

func checkCorrections(c *trial.Checker, condition *condition) {
	for i := range condition.Corrections {
		c.Material(&condition.Corrections[i].Material)
	}
}

// ShiftMS is the correction of a stimulus's timing.
func (e *Experiment) ShiftMS(s trial.Stimulus) float64 {
	if c := e.condition(s.Condition); c != nil {
		if found := find(c.Corrections, func(k correction) bool { return k.Material == s.Material }); found != nil {
			return found.ShiftMS
		}
	}
	return 0
}
