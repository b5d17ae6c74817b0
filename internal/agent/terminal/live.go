package terminal

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"auricle/internal/agent/protocol"
)

// LiveRun holds the flags of the live command.
type LiveRun struct {
	protocol.StartLive
	// Measurements is a folder of responses, each called NAME.wav.
	Measurements string
	SourcePath   string
	// Seconds is zero to run until stopped.
	Seconds float64
}

// Live runs a live mode, and shows its telemetry.
func (t Terminal) Live(ctx context.Context, run LiveRun) error {
	return t.withLab(func(s *session) error {
		if err := s.addFiles(&run); err != nil {
			return err
		}
		loaded, err := protocol.Call(ctx, s.lab, run.StartLive)
		if err != nil {
			return err
		}
		report := loaded.Live[protocol.LiveDeck]
		if run.Live.Mode != protocol.ModeWFS {
			fmt.Fprintln(t.Out, "Latency:", s.latency(report.LatencySamples))
		}
		for _, note := range report.Notes {
			fmt.Fprintln(t.Out, note)
		}
		if _, err := protocol.Call(ctx, s.lab, protocol.Watch{On: true}); err != nil {
			return err
		}
		return s.stayLive(ctx, run.Seconds)
	})
}

func (s *session) stayLive(ctx context.Context, seconds float64) error {
	stillThere := context.WithoutCancel(ctx)
	for began := time.Now(); ctx.Err() == nil && (seconds <= 0 || time.Since(began).Seconds() < seconds); time.Sleep(50 * time.Millisecond) {
		if _, err := protocol.Call(stillThere, s.lab, protocol.GetPosition{Deck: protocol.LiveDeck}); err != nil {
			if s.lab.Status().Muted == protocol.MutedStop {
				break
			}
			return err
		}
	}
	_, err := protocol.Call(stillThere, s.lab, protocol.Unload{Deck: protocol.LiveDeck})
	return err
}

func (s *session) addFiles(run *LiveRun) error {
	add := func(path string) (protocol.Hash, error) {
		data, err := os.ReadFile(path)
		if err != nil {
			return "", fmt.Errorf("%w\n  fix: check the path", err)
		}
		return s.files.Add(data), nil
	}
	var err error
	if run.SourcePath != "" {
		if run.Source, err = add(run.SourcePath); err != nil {
			return err
		}
	}
	if run.Measurements == "" {
		return nil
	}
	entries, err := os.ReadDir(run.Measurements)
	if err != nil {
		return fmt.Errorf("%w\n  fix: give the folder that auricle-agent measure wrote to", err)
	}
	run.Live.Responses = map[string]protocol.Hash{}
	for _, entry := range entries {
		if name, isWAV := strings.CutSuffix(entry.Name(), ".wav"); isWAV && err == nil {
			run.Live.Responses[name], err = add(filepath.Join(run.Measurements, entry.Name()))
		}
	}
	return err
}

func describe(t protocol.Telemetry) string {
	text := fmt.Sprintf("headphone %4.0f %4.0f dBFS", t.PeakDB[protocol.HeadphoneLeft], t.PeakDB[protocol.HeadphoneRight])
	if t.ErrorDB != nil {
		text += fmt.Sprintf("   error %5.1f %5.1f dB", t.ErrorDB[0], t.ErrorDB[1])
	}
	if t.Held {
		text += " (held)"
	}
	if t.AzimuthsDeg != nil {
		text += fmt.Sprintf("   directions %4.0f", t.AzimuthsDeg)
	}
	return text + fmt.Sprintf("   dropouts %d", t.Dropouts)
}
