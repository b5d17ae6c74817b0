package labs

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// Take asks for one measurement. A retake is the same request again.
type Take struct {
	Kind        string  `json:"kind" enum:"headphone,room,open,isolation,open_noise,isolation_noise,electrical"`
	Loudspeaker string  `json:"loudspeaker" doc:"For room, open and isolation. Default: the rig's first."`
	Seating     int     `json:"seating" doc:"For headphone, from 1. It replaces that seating and drops later ones. Default: the next."`
	Seconds     float64 `json:"seconds" doc:"The length of the sweep or the noise. Default: 2 for the headphone, and otherwise 8."`
	LengthMS    float64 `json:"length_ms" doc:"Truncates the response. Default: where it sinks into the noise."`
}

// Name is the key of a take's outcome in Standing.Takes.
func (t Take) Name() string {
	switch t.Kind {
	case protocol.KindRoom, protocol.KindOpen:
		return t.Kind + "." + t.Loudspeaker
	case protocol.KindIsolationNoise:
		return protocol.KindIsolation
	}
	return t.Kind
}

// SeatingName names the response of the headphone's nth seating.
func SeatingName(n int) string { return fmt.Sprintf("%s.%d", protocol.Seating, n) }

// longestCommand bounds the wait for an agent that never replies.
const longestCommand = 15 * time.Minute

// Measure takes a measurement and saves it, which starts the subject's rendering. A take with a
// fatal finding changes no measurement. It is seen through even if the caller goes away.
func (s Service) Measure(ctx context.Context, seat store.Seat, t Take) (protocol.Measured, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), longestCommand)
	defer cancel()
	if seat.Frozen {
		return protocol.Measured{}, store.ErrFrozen
	}
	has, err := s.hashes(ctx, seat)
	if err != nil {
		return protocol.Measured{}, err
	}
	if len(seat.Rig.Loudspeakers) > 0 {
		t.Loudspeaker = cmp.Or(t.Loudspeaker, seat.Rig.Loudspeakers[0].Name)
	}
	command := protocol.Measure{Kind: t.Kind, Loudspeaker: t.Loudspeaker, Seconds: t.Seconds, LengthMS: t.LengthMS}
	if command.Earlier, err = earlier(t, has); err == nil {
		err = s.sitDown(ctx, seat)
	}
	if err != nil {
		return protocol.Measured{}, err
	}
	result, err := protocol.Call(ctx, s.Hub.Agent(seat.RigID), command)
	if err == nil && len(result.Responses) > 0 {
		err = s.DB.SaveMeasurements(ctx, seat.ID, changes(result, len(command.Earlier), has), false, RenderJob{seat.ID})
	}
	if err != nil {
		return result, err
	}
	kept := result
	kept.Curves = nil // plots are drawn from the responses
	return result, s.DB.SaveTake(ctx, seat.ID, t.Name(), kept)
}

// sitDown makes a subject the one whom the rig's recordings belong to.
func (s Service) sitDown(ctx context.Context, seat store.Seat) error {
	if err := s.silence(ctx, seat.RigID); err != nil {
		return err
	}
	if _, err := s.prepare(ctx, seat); err != nil {
		return err
	}
	return s.DB.Occupy(ctx, seat.ID, false)
}

// earlier finds the responses that a take builds on.
func earlier(t Take, has map[string]string) (hashes []protocol.Hash, err error) {
	var base string
	switch t.Kind {
	case protocol.KindHeadphone:
		for n := 1; has[SeatingName(n)] != "" && n != t.Seating; n++ {
			hashes = append(hashes, protocol.Hash(has[SeatingName(n)]))
		}
		return hashes, nil
	case protocol.KindIsolation:
		base = protocol.Open + t.Loudspeaker
	case protocol.KindIsolationNoise:
		base = protocol.OpenNoise
	default:
		return nil, nil
	}
	if has[base] == "" {
		return nil, fault.New(fault.Conflict, "isolation is relative to %s, which has not been measured\n  fix: measure without the headset first", base)
	}
	return []protocol.Hash{protocol.Hash(has[base])}, nil
}

// changes numbers a new seating, and drops those that came after the one that it replaces.
func changes(result protocol.Measured, earlierSeatings int, has map[string]string) map[string]protocol.Hash {
	changed := map[string]protocol.Hash{}
	for name, hash := range result.Responses {
		if name == protocol.Seating {
			name = SeatingName(earlierSeatings + 1)
			for n := earlierSeatings + 2; has[SeatingName(n)] != ""; n++ {
				changed[SeatingName(n)] = ""
			}
		}
		changed[name] = hash
	}
	return changed
}
