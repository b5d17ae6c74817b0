package labs

import (
	"context"

	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
	"auricle/internal/rigs"
	"auricle/internal/store"
)

// What an experimenter does with a rig itself. All that sounds takes the rig from its subject first.

// RigState is a rig with what its agent says now.
type RigState struct {
	store.Rig
	rigs.News
	Status *protocol.Status `json:"status" doc:"Null while the agent is away."`
}

// RigState asks a rig's agent how it is.
func (s Service) RigState(ctx context.Context, rigID int64, withTelemetry bool) (state RigState, err error) {
	if state.Rig, err = s.DB.Rig(ctx, rigID); err != nil {
		return state, err
	}
	agent := s.Hub.Agent(rigID)
	var status protocol.Status
	if state.News, err = agent.News(ctx, withTelemetry); err == nil {
		status, err = protocol.Call(ctx, agent, protocol.GetStatus{})
	}
	if state.Online = err == nil; state.Online {
		state.Status = &status
	} else if fault.KindOf(err) == fault.Conflict {
		err = nil
	}
	return state, err
}

// CheckWiring sweeps each output in turn, and keeps the result with the rig.
func (s Service) CheckWiring(ctx context.Context, rigID int64) (protocol.Wiring, error) {
	if err := s.silence(ctx, rigID); err != nil {
		return protocol.Wiring{}, err
	}
	wiring, err := protocol.Call(ctx, s.Hub.Agent(rigID), protocol.Check{})
	if err != nil {
		return wiring, err
	}
	return wiring, s.DB.SaveWiring(ctx, rigID, wiring)
}

// PlayNoise plays the calibration noise, until its time is up or its reading is saved. A virtual rig is then
// calibrated by its simulated meter.
func (s Service) PlayNoise(ctx context.Context, rigID int64, command protocol.PlayNoise) (protocol.Noise, error) {
	if err := s.silence(ctx, rigID); err != nil {
		return protocol.Noise{}, err
	}
	agent := s.Hub.Agent(rigID)
	noise, err := protocol.Call(ctx, agent, command)
	if err != nil && protocol.Code(err) == protocol.CodeCancelled {
		return noise, nil // by its reading, or by the next sound
	}
	if err == nil && noise.SimulatedDBA != nil {
		_, err = agent.Do(ctx, protocol.Calibrate{Output: command.Output, ReadingDBA: *noise.SimulatedDBA})
	}
	return noise, err
}

// LiveRequest starts a live mode on its own.
type LiveRequest struct {
	Mode        string          `json:"mode" enum:"adaptive,all_pass,parametric,wfs"`
	Loudspeaker string          `json:"loudspeaker" doc:"The one that the virtual source imitates."`
	Source      string          `json:"source" enum:"noise,speech,none" doc:"Default: noise, or none in hear-through."`
	LevelDBA    float64         `json:"level_dba" doc:"The source's level. Default: 30 dB under the ceiling."`
	AzimuthDeg  float64         `json:"azimuth_deg" doc:"The direction of the source in wfs."`
	FromZero    bool            `json:"from_zero" doc:"Start the adaptive equaliser from silence."`
	Tuning      protocol.Tuning `json:"tuning"`
}

// Seated returns who sits in a rig, or nil if that is nobody whom the user may work with.
func (s Service) Seated(ctx context.Context, user store.User, rig store.Rig) (*store.Seat, error) {
	seat, err := s.DB.Seat(ctx, rig.SessionID)
	var granted store.Granted
	if err == nil {
		granted, err = s.DB.ExperimentOf(ctx, user.ID, seat.ExperimentID)
	}
	if fault.KindOf(err) == fault.NotFound || err == nil && !granted.Role.Includes(store.Experimenter) {
		return nil, nil
	}
	return &seat, err
}

// StartLive runs a live mode with the measurements of the subject who sits in the rig.
func (s Service) StartLive(ctx context.Context, user store.User, rigID int64, r LiveRequest) (protocol.LiveReport, error) {
	rig, err := s.DB.Rig(ctx, rigID)
	if err != nil {
		return protocol.LiveReport{}, err
	}
	command := protocol.StartLive{
		Generate: r.Source, LevelDBA: r.LevelDBA,
		Live: protocol.Live{Mode: r.Mode, Loudspeaker: r.Loudspeaker, AzimuthDeg: r.AzimuthDeg, FromZero: r.FromZero, Tuning: r.Tuning},
	}
	seat, err := s.Seated(ctx, user, rig)
	if err == nil && seat == nil {
		err = s.silence(ctx, rigID)
	} else if err == nil {
		if err = s.sitDown(ctx, *seat); err == nil {
			command.Live.Responses, err = s.responses(ctx, *seat)
		}
	}
	if err != nil {
		return protocol.LiveReport{}, err
	}
	loaded, err := protocol.Call(ctx, s.Hub.Agent(rigID), command)
	return loaded.Live[protocol.LiveDeck], err
}
