package console

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"auricle/experiments/trial"
	"auricle/internal/agent/protocol"
	"auricle/internal/labs"
	"auricle/internal/store"
)

// LabPath is the address of the Lab section.
const LabPath = "/console/lab"

var labAssets = []string{"console/lab/lab.css", "console/lab/lab.js"}

// SeatPath is the address of a subject's guided flow.
func SeatPath(s store.Seat) string { return Path(s.ExperimentID) + "/lab/" + url.PathEscape(s.Subject) }

func rigPath(id int64) string { return fmt.Sprintf("%s/rigs/%d", LabPath, id) }
func rigAPI(id int64) string  { return fmt.Sprintf("/api/v1/rigs/%d", id) }

// LabHome is what the Lab section starts with.
type LabHome struct {
	Rigs        []store.Rig
	Experiments []LabExperiment
	Seats       []store.Seat
	HasExamples bool
}

// LabExperiment is a published experiment that the viewer may run.
type LabExperiment struct {
	store.Experiment
	RigOnly bool
}

func (v LabHome) onlineRigs() (options []Option) {
	for _, r := range v.Rigs {
		if r.Online {
			options = append(options, Option{fmt.Sprint(r.ID), r.Description.Name})
		}
	}
	return options
}

// experimentOptions puts those that are made for the lab first.
func (v LabHome) experimentOptions() (options []Option) {
	for _, rigOnly := range []bool{true, false} {
		for _, e := range v.Experiments {
			if e.RigOnly == rigOnly {
				options = append(options, Option{e.ID, e.Title})
			}
		}
	}
	return options
}

func (v LabHome) title(experimentID string) string {
	return v.Experiments[slices.IndexFunc(v.Experiments, func(e LabExperiment) bool { return e.ID == experimentID })].Title
}

func rigStanding(r store.Rig) (tone, text string) {
	switch {
	case r.Revoked:
		return "bad", "Revoked"
	case r.Online:
		return "good", "Connected"
	}
	return "warn", "Not connected"
}

func seatStanding(s store.Seat) (tone, text string) {
	switch {
	case s.Status == trial.Finished:
		return "good", "Finished"
	case s.Status != trial.Active:
		return "", named(s.Status)
	case s.HandedOver:
		return "info", fmt.Sprintf("On page %d of %d", s.Position+1, s.Pages)
	case s.Frozen:
		return "warn", "Paused"
	}
	return "", "Being measured"
}

// equipment sums a rig up in a line.
func equipment(r protocol.Rig) string {
	parts := []string{fmt.Sprintf("%g kHz", float64(r.RateHz)/1000)}
	for _, part := range []struct {
		has  bool
		name string
	}{
		{r.Headphone, "headphone"}, {len(r.Loudspeakers) == 1, "1 loudspeaker"}, {len(r.Loudspeakers) > 1, fmt.Sprintf("%d loudspeakers", len(r.Loudspeakers))},
		{r.Internal, "microphones at the ears"}, {r.External, "external microphones"}, {r.Loopback, "loopback"}, {r.Tracker, "head tracker"},
	} {
		if part.has {
			parts = append(parts, part.name)
		}
	}
	return strings.Join(parts, ", ")
}

// RigView is a rig as its pages show it.
type RigView struct {
	labs.RigState
	TabletURL string
	// Seated is nil if nobody sits in it whom the viewer may work with.
	Seated *store.Seat
}

func (v RigView) calibration(output string) (fullScaleDBA float64, ok bool) {
	if v.Status != nil {
		fullScaleDBA, ok = v.Status.Calibration[output]
	}
	return fullScaleDBA, ok
}

func (v RigView) microphones() (names []string) {
	if v.Description.Internal {
		names = append(names, protocol.InternalLeft, protocol.InternalRight)
	}
	if v.Description.External {
		names = append(names, protocol.ExternalLeft, protocol.ExternalRight)
	}
	return names
}

func (v RigView) loudspeakerOptions() (options []Option) {
	for _, l := range v.Description.Loudspeakers {
		options = append(options, Option{l.Name, l.Name})
	}
	return options
}

type body = map[string]any

// call has lab.js send a button's form to the API: once, or once with each of some bodies added.
func call(method, address string, bodies ...body) templ.Attributes {
	list, _ := templ.JSONString(bodies)
	return templ.Attributes{"data-call": method + " " + address, "data-bodies": list}
}

func noiseCall(v RigView, outputs ...string) templ.Attributes {
	var bodies []body
	for _, output := range outputs {
		b := body{"output": output, "seconds": 30} // saving the reading ends it sooner
		if v.Description.Virtual {
			b["seconds"] = 1
		}
		bodies = append(bodies, b)
	}
	return call("POST", rigAPI(v.ID)+"/noise", bodies...)
}

// faultName is the headline of a finding.
func faultName(f protocol.Finding) string {
	name := cmp.Or(map[string]string{
		protocol.FoundLowSNR: "Low signal-to-noise ratio", protocol.FoundDead: "Dead channel", protocol.FoundSwapped: "Swapped channels",
	}[f.Code], named(cmp.Or(f.Code, "fault")))
	if !strings.Contains(f.Cause, f.Channel) {
		name += " (" + f.Channel + ")"
	}
	return name
}

// clause makes a sentence of a cause or a fix.
func clause(text string) string {
	if text == "" {
		return ""
	}
	// Names such as headphone.left keep their spelling.
	if first, _, _ := strings.Cut(text, " "); !strings.ContainsAny(first, "._") && text[0] < 0x80 {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// onlyHere reports an address that only this computer can open.
func onlyHere(address string) bool { return Recruiting{OpenURL: address}.local() }
