package terminal

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"auricle/internal/agent/card"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
)

// Devices lists the sound cards, and the virtual rig.
func (t Terminal) Devices() error {
	devices, err := card.List()
	if err != nil {
		fmt.Fprintln(t.Err, "Warning:", err)
	}
	table := tabwriter.NewWriter(t.Out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "backend\tside\tchannels\trates\tname")
	for _, d := range devices {
		side, channels, rates := "out", "any", "any"
		if d.Input {
			side = "in"
		}
		if d.Default {
			side += ", default"
		}
		if d.Channels > 0 {
			channels = strconv.Itoa(d.Channels)
		}
		if len(d.RatesHz) > 0 {
			rates = strings.Trim(fmt.Sprint(d.RatesHz), "[]")
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", d.Backend, side, channels, rates, d.Name)
	}
	fmt.Fprintf(table, "simulated\tboth\tany\tany\t%s\n", rig.VirtualDevice)
	return table.Flush()
}

// Init writes a starter rig file.
func (t Terminal) Init(device string) error {
	if err := rig.WriteStarter(t.RigPath, device); err != nil {
		return err
	}
	fmt.Fprintf(t.Out, "Wrote %s. Edit its channels, then run: auricle-agent check --rig %[1]s\n", t.RigPath)
	return nil
}

// Check tests the wiring, and prints each path's gain.
func (t Terminal) Check(ctx context.Context) error {
	return t.withLab(func(s *session) error {
		wiring, err := protocol.Call(ctx, s.lab, protocol.Check{})
		if err != nil {
			return err
		}
		microphones := rig.Names(s.rig.Inputs()[:rig.LoopbackIn])
		table := tabwriter.NewWriter(t.Out, 0, 0, 2, ' ', 0)
		if len(wiring.Paths) > 0 {
			fmt.Fprintln(table, strings.Join(append([]string{"Gain in dB"}, microphones...), "\t"))
		}
		for _, path := range wiring.Paths {
			row := []string{path.Output}
			for _, name := range microphones {
				if db, heard := path.GainDB[name]; heard {
					row = append(row, fmt.Sprintf("%5.1f", db))
				} else {
					row = append(row, "    -")
				}
			}
			fmt.Fprintln(table, strings.Join(row, "\t"))
		}
		if wiring.LatencySamples >= 0 {
			fmt.Fprintln(table, "Latency:", s.latency(wiring.LatencySamples))
		}
		if len(wiring.Findings) == 0 {
			fmt.Fprintln(table, "No fault found.")
		}
		return errors.Join(table.Flush(), s.report(wiring.Findings))
	})
}

// Calibrate plays noise on each output, or on all if none is named, and keeps the meter's reading.
// A reading of zero is asked for.
func (t Terminal) Calibrate(ctx context.Context, outputs []string, seconds, readingDBA float64) error {
	if readingDBA != 0 && len(outputs) != 1 {
		return errors.New("a reading belongs to one output\n  fix: name it, as in auricle-agent calibrate front --reading 72.5")
	}
	return t.withLab(func(s *session) error {
		if len(outputs) == 0 {
			outputs = rig.Names(s.rig.Audible())
		}
		for _, output := range outputs { // before anyone is sent to place a meter
			if _, err := s.rig.FindAudible(output); err != nil {
				return err
			}
		}
		for _, output := range outputs {
			dba, err := s.readMeter(ctx, output, seconds, readingDBA)
			if err != nil {
				return err
			}
			status, err := protocol.Call(ctx, s.lab, protocol.Calibrate{Output: output, ReadingDBA: dba})
			if err != nil {
				return err
			}
			fmt.Fprintf(t.Out, "%s: the noise read %.1f dBA, so 0 dBFS is %.1f dBA\n", output, dba, status.Calibration[output])
		}
		return nil
	})
}

func (s *session) readMeter(ctx context.Context, output string, seconds, givenDBA float64) (float64, error) {
	if givenDBA == 0 {
		if err := s.instruct(ctx, "Set the meter to A-weighting and slow, and place it for "+output); err != nil {
			return 0, err
		}
	}
	noise, err := protocol.Call(ctx, s.lab, protocol.PlayNoise{Output: output, Seconds: seconds})
	switch {
	case err != nil || givenDBA != 0:
		return givenDBA, err
	case noise.SimulatedDBA != nil:
		return *noise.SimulatedDBA, nil
	}
	for question := "What did the meter read, in dBA?"; ; question = "Type a number, such as 72.5." {
		answer, err := s.ask(ctx, question)
		if err != nil {
			return 0, err
		}
		if dba, err := strconv.ParseFloat(strings.Replace(strings.TrimRight(answer, " dDbBaA()"), ",", ".", 1), 64); err == nil {
			return dba, nil
		}
	}
}
