package labs

import (
	"context"

	"auricle/experiments/trial"
	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// Standing is how far a subject has got in the lab.
type Standing struct {
	Subject string       `json:"subject"`
	Status  trial.Status `json:"status"`
	RigID   int64        `json:"rig_id"`
	Rig     protocol.Rig `json:"rig"`
	Head    int          `json:"head,omitempty" doc:"On a virtual rig, the modelled listener who stands for the subject."`

	Wanted       map[string]bool              `json:"wanted" doc:"The measurements that the experiment uses. Those without a fallback are true."`
	Missing      []string                     `json:"missing,omitempty" doc:"What must still be measured or uploaded."`
	Measurements []store.Measurement          `json:"measurements"`
	Takes        map[string]protocol.Measured `json:"takes" doc:"The latest attempt at each measurement."`

	LevelDBA     *float64           `json:"level_dba"`
	Outputs      []string           `json:"outputs,omitempty" doc:"Those that the experiment uses."`
	Calibration  map[string]float64 `json:"calibration,omitempty" doc:"The dBA that 0 dBFS would give, by output. It is absent while the agent is away."`
	Uncalibrated []string           `json:"uncalibrated,omitempty" doc:"What must still be calibrated."`

	Rendered   bool   `json:"rendered" doc:"Whether the sounds are those of the latest measurements."`
	HandedOver bool   `json:"handed_over"`
	Frozen     bool   `json:"frozen" doc:"Whether the subject has begun to listen."`
	Trouble    string `json:"trouble,omitempty" doc:"Why the sounds could not be rendered or played."`
}

// Standing works without the agent, but for the calibration.
func (s Service) Standing(ctx context.Context, seat store.Seat) (Standing, error) {
	study, err := s.Study(ctx, seat.ExperimentID, seat.Version)
	if err != nil {
		return Standing{}, err
	}
	n := needsOf(study, seat.Rig)
	st := Standing{
		Subject: seat.Subject, Status: seat.Status, RigID: seat.RigID, Rig: seat.Rig, Wanted: n.measurements, LevelDBA: study.LevelDBA, Outputs: n.outputs,
		Rendered: seat.Rendered == seat.Revision, HandedOver: seat.HandedOver, Frozen: seat.Frozen, Trouble: seat.Trouble,
	}
	if seat.Rig.Virtual {
		st.Head = Head(seat)
	}
	if st.Measurements, err = s.DB.Measurements(ctx, seat.ID); err != nil {
		return st, err
	}
	st.Missing = n.missing(hashesOf(st.Measurements))
	if st.Takes, err = s.DB.Takes(ctx, seat.ID); err != nil {
		return st, err
	}
	status, err := protocol.Call(ctx, s.Hub.Agent(seat.RigID), protocol.GetStatus{})
	if fault.KindOf(err) == fault.Conflict {
		return st, nil
	}
	st.Calibration = status.Calibration
	for _, output := range n.outputs {
		// A virtual rig reads its own meter.
		if _, ok := st.Calibration[output]; !ok && st.LevelDBA != nil && !seat.Rig.Virtual {
			st.Uncalibrated = append(st.Uncalibrated, output)
		}
	}
	return st, err
}

func hashesOf(measurements []store.Measurement) map[string]string {
	hashes := map[string]string{}
	for _, m := range measurements {
		hashes[m.Name] = m.Hash
	}
	return hashes
}

func (s Service) hashes(ctx context.Context, seat store.Seat) (map[string]string, error) {
	measurements, err := s.DB.Measurements(ctx, seat.ID)
	return hashesOf(measurements), err
}
