package terminal

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"auricle/internal/agent/protocol"
)

// Measurement holds the flags that the measure commands share. Zero is each one's default.
type Measurement struct {
	// To is a WAV file, or for Room a folder.
	To                string
	Seconds, LengthMS float64
}

// take runs one measurement, and prints its figures.
func (s *session) take(ctx context.Context, m Measurement, kind, loudspeaker string, earlier ...protocol.Hash) (map[string]protocol.Hash, error) {
	measured, err := protocol.Call(ctx, s.lab, protocol.Measure{Kind: kind, Loudspeaker: loudspeaker, Earlier: earlier, Seconds: m.Seconds, LengthMS: m.LengthMS})
	if err == nil {
		err = s.report(measured.Findings)
	}
	if err != nil {
		return nil, err
	}
	if measured.LatencySamples >= 0 {
		fmt.Fprintln(s.Out, "Latency:", s.latency(measured.LatencySamples))
	}
	for _, microphone := range slices.Sorted(maps.Keys(measured.SNRDB)) {
		fmt.Fprintf(s.Out, "SNR at %s: %.0f dB\n", microphone, measured.SNRDB[microphone])
	}
	return measured.Responses, nil
}

func (s *session) save(ctx context.Context, hash protocol.Hash, path string) error {
	data, err := s.files.Get(ctx, hash)
	if err == nil {
		err = os.WriteFile(path, data, 0o644)
	}
	if err != nil {
		return fmt.Errorf("%w\n  fix: give --out a place that you can write to", err)
	}
	fmt.Fprintln(s.Out, "Wrote", path)
	return nil
}

// measuring makes the folder for the result first, so that no measurement is taken in vain.
func (t Terminal) measuring(dir string, use func(*session) error) error {
	s, err := t.readRig()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return fmt.Errorf("%w\n  fix: give --out a place that you can write to", err)
	}
	return s.run(&s.files, func() error { return use(s) })
}

// Headphone measures the headphone, and averages if there are several seatings.
func (t Terminal) Headphone(ctx context.Context, m Measurement, seatings int) error {
	if seatings < 1 || seatings > 100 {
		return fmt.Errorf("there cannot be %d seatings\n  fix: give 1 to 100", seatings)
	}
	return t.measuring(filepath.Dir(m.To), func(s *session) error {
		var earlier []protocol.Hash
		for {
			responses, err := s.take(ctx, m, protocol.KindHeadphone, "", earlier...)
			if err != nil {
				return err
			}
			if earlier = append(earlier, responses[protocol.Seating]); len(earlier) == seatings {
				return s.save(ctx, responses[protocol.HPTF], m.To)
			}
			if err := s.instruct(ctx, "Take the headset off and put it on again"); err != nil {
				return err
			}
		}
	})
}

// Room measures the named loudspeakers, or all, with the headset on or else at open ears.
func (t Terminal) Room(ctx context.Context, m Measurement, loudspeakers []string, open bool) error {
	kind := protocol.KindRoom
	if open {
		kind = protocol.KindOpen
	}
	return t.measuring(m.To, func(s *session) error {
		if len(loudspeakers) == 0 {
			loudspeakers = []string{""} // the first, or the error that there is none
			for _, l := range s.rig.Loudspeakers[min(1, len(s.rig.Loudspeakers)):] {
				loudspeakers = append(loudspeakers, l.Name)
			}
		}
		for _, loudspeaker := range loudspeakers {
			responses, err := s.take(ctx, m, kind, loudspeaker)
			for _, name := range slices.Sorted(maps.Keys(responses)) {
				if err == nil {
					err = s.save(ctx, responses[name], filepath.Join(m.To, name+".wav"))
				}
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// Isolation measures without the headset and then with it, by one loudspeaker's sweep or by noise from all.
func (t Terminal) Isolation(ctx context.Context, m Measurement, loudspeaker string, noise bool) error {
	without, with := protocol.KindOpen, protocol.KindIsolation
	if noise {
		without, with = protocol.KindOpenNoise, protocol.KindIsolationNoise
	}
	return t.measuring(filepath.Dir(m.To), func(s *session) error {
		var responses map[string]protocol.Hash
		for _, step := range [][2]string{{without, "Take the headset off, leaving the microphones in the ears"}, {with, "Put the headset on"}} {
			err := s.instruct(ctx, step[1])
			if err == nil {
				responses, err = s.take(ctx, m, step[0], loudspeaker, slices.Collect(maps.Values(responses))...)
			}
			if err != nil {
				return err
			}
		}
		return s.save(ctx, responses[protocol.Isolation], m.To)
	})
}

// Electrical measures the loopback's response and latency.
func (t Terminal) Electrical(ctx context.Context, m Measurement) error {
	return t.measuring(filepath.Dir(m.To), func(s *session) error {
		responses, err := s.take(ctx, m, protocol.KindElectrical, "")
		if err != nil {
			return err
		}
		return s.save(ctx, responses[protocol.Electrical], m.To)
	})
}
