package console

import (
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"auricle/analysis/chart"
	"auricle/internal/agent/protocol"
	"auricle/internal/labs"
	"auricle/internal/store"
	"auricle/stimuli/audio"
	"auricle/stimuli/measure"
)

// Flow is one step of a subject's way through the lab.
type Flow struct {
	Experiment store.Granted
	Seat       store.Seat
	Standing   labs.Standing
	RigView    RigView
	SessionURL string
	Step       string
	// Responses holds those that Plotted lists.
	Responses map[string]audio.Signal
}

// The steps that are not a kind of measurement.
const calibrateStep, filesStep, handOverStep = "calibrate", "files", "hand_over"

type step struct {
	key, title, about string
	// makes names the responses that it gives.
	makes        []string
	needed, done bool
}

// steps lists what this rig can do, in the order that disturbs the headset least.
func (f Flow) steps() []step {
	rig, st := f.Seat.Rig, f.Standing
	rooms := rig.Internal && len(rig.Loudspeakers) > 0
	all := []step{{
		key: calibrateStep, title: "Calibrate", needed: st.LevelDBA != nil,
		done: !slices.ContainsFunc(st.Outputs, func(output string) bool { return st.Calibration[output] == 0 }),
	}}
	add := func(possible bool, key, title, about string, makes ...string) {
		if possible {
			wanted := slices.DeleteFunc(slices.Clone(makes), func(name string) bool { return !f.wants(name) })
			done := len(wanted) > 0 && !slices.ContainsFunc(wanted, f.lacks) || len(wanted) == 0 && !slices.ContainsFunc(makes, f.lacks)
			all = append(all, step{key, title, about, makes, len(wanted) > 0, done})
		}
	}
	add(rooms, protocol.KindOpen, "Open ear", "Headset off, microphones in the ears. Ask the subject to face the front and keep still.", f.forEachLoudspeaker(protocol.Open)...)
	add(rig.Headphone && rig.Internal, protocol.KindHeadphone, "Headphone", "Have the subject take the headset off and put it on again before each seating. The seatings are averaged.", protocol.HPTF)
	add(rooms, protocol.KindRoom, "Loudspeakers", "Headset on. Each sweep is recorded at both pairs of microphones. Ask the subject to face the front and keep still.", f.forEachLoudspeaker(protocol.BRIR, protocol.External)...)
	add(rooms, protocol.KindIsolation, "Isolation", "How much outside sound leaks through the headset, relative to the open ear.", protocol.Isolation)
	add(rig.Loopback, protocol.KindElectrical, "Electrical path", "The sound card's own latency and response, through the loopback cable. The subject hears nothing.", protocol.Electrical)
	return append(all,
		step{key: filesStep, title: "Files", needed: len(f.unmeasurable(all)) > 0},
		step{key: handOverStep, title: "Hand over", needed: true, done: st.HandedOver || st.Frozen})
}

// unmeasurable lists what is missing, and that none of some steps can give.
func (f Flow) unmeasurable(steps []step) []string {
	return slices.DeleteFunc(slices.Clone(f.Standing.Missing), func(name string) bool {
		return slices.ContainsFunc(steps, func(s step) bool { return slices.Contains(s.makes, name) })
	})
}

func (f Flow) forEachLoudspeaker(places ...string) (names []string) {
	for _, l := range f.Seat.Rig.Loudspeakers {
		for _, place := range places {
			if place != protocol.External || f.Seat.Rig.External {
				names = append(names, place+l.Name)
			}
		}
	}
	return names
}

func (f Flow) wants(name string) bool {
	_, wanted := f.Standing.Wanted[name]
	return wanted
}

func (f Flow) has(name string) bool {
	return slices.ContainsFunc(f.Standing.Measurements, func(m store.Measurement) bool { return m.Name == name })
}

func (f Flow) lacks(name string) bool { return !f.has(name) }

func (f Flow) index() int {
	return slices.IndexFunc(f.steps(), func(s step) bool { return s.key == f.Step })
}

// HasStep reports whether Step is one of this flow's.
func (f Flow) HasStep() bool { return f.index() >= 0 }

func (f Flow) current() step { return f.steps()[f.index()] }

func (f Flow) stepPath(key string) string { return SeatPath(f.Seat) + "?step=" + key }

// openStep is the first step but one that is still to be done, or else the last.
func (f Flow) openStep(except string) step {
	steps := f.steps()
	if i := slices.IndexFunc(steps, func(s step) bool { return s.needed && !s.done && s.key != except }); i >= 0 && !f.Standing.Frozen {
		return steps[i]
	}
	return steps[len(steps)-1]
}

// FirstOpenStep is the address at which to take the flow up.
func (f Flow) FirstOpenStep() string { return f.stepPath(f.openStep("").key) }

func (f Flow) api() string {
	return "/api/v1/experiments/" + url.PathEscape(f.Seat.ExperimentID) + "/lab/" + url.PathEscape(f.Seat.Subject)
}

func (f Flow) take(bodies ...body) templ.Attributes {
	attributes := call("POST", f.api()+"/takes", bodies...)
	attributes["disabled"] = f.Standing.Frozen
	return attributes
}

func (f Flow) seatings() (n int) {
	for f.has(labs.SeatingName(n + 1)) {
		n++
	}
	return n
}

// responsesOf names what the current step measures of one loudspeaker.
func (f Flow) responsesOf(loudspeaker string) []string {
	return slices.DeleteFunc(f.current().makes, func(name string) bool { return !strings.HasSuffix(name, "."+loudspeaker) })
}

// toMeasure lists the takes that the current step still needs, or in an optional step those that it could have.
func (f Flow) toMeasure() (bodies []body) {
	for _, l := range f.Seat.Rig.Loudspeakers {
		if slices.ContainsFunc(f.responsesOf(l.Name), func(name string) bool { return f.lacks(name) && (f.wants(name) || !f.current().needed) }) {
			bodies = append(bodies, body{"kind": f.Step, "loudspeaker": l.Name})
		}
	}
	return bodies
}

// Plotted lists the measurements that the current step shows.
func (f Flow) Plotted() []store.Measurement {
	makes := f.current().makes
	return slices.DeleteFunc(slices.Clone(f.Standing.Measurements), func(m store.Measurement) bool {
		return !slices.Contains(makes, m.Name) && (f.Step != protocol.KindHeadphone || !strings.HasPrefix(m.Name, protocol.Seating))
	})
}

// curves smooths each channel's magnitude over a twelfth of an octave.
func (f Flow) curves(name string, labels ...string) (series []chart.Series) {
	signal := f.Responses[name]
	for c, h := range signal.Channels[:min(len(labels), len(signal.Channels))] {
		s, curve := chart.Series{Name: labels[c]}, measure.Magnitude(h, signal.RateHz, 1.0/12)
		for i, hz := range curve.FrequencyHz {
			if hz <= 20000 {
				s.X, s.Y = append(s.X, hz), append(s.Y, curve.DB[i])
			}
		}
		series = append(series, s)
	}
	return series
}

// seatingCurves sets one ear's latest seatings beside the average of all.
func (f Flow) seatingCurves(ear int) (series []chart.Series) {
	const mostShown = 5
	series = append(series, f.curves(protocol.HPTF, "Average", "Average")[ear])
	for n := max(1, f.seatings()-mostShown+1); n <= f.seatings() && f.seatings() > 1; n++ {
		label := fmt.Sprintf("Seating %d", n)
		series = append(series, f.curves(labs.SeatingName(n), label, label)[ear])
	}
	return series
}

func (f Flow) loudspeakerCurves(name string) []chart.Series {
	if f.Step == protocol.KindOpen {
		return f.curves(protocol.Open+name, "Left", "Right")
	}
	return append(f.curves(protocol.BRIR+name, "Ear, left", "Ear, right"), f.curves(protocol.External+name, "External, left", "External, right")...)
}

// magnitudePlot shows the top 60 dB, and at least 20, so that a flat response looks flat.
func magnitudePlot(title string, series []chart.Series, widthPx int) string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range series {
		for _, db := range s.Y {
			low, high = min(low, db), max(high, db)
		}
	}
	high = 10 * math.Ceil((high+1)/10)
	low = min(max(10*math.Floor(low/10), high-60), high-20)
	return chart.SVG(chart.Line{Title: title, Series: series, X: chart.Axis{Label: "Frequency (Hz)", Log: true, Min: 20, Max: 20000}, Y: chart.Axis{Label: "Gain (dB)", Min: low, Max: high}}, widthPx)
}

func direction(l protocol.Loudspeaker) string {
	text := fmt.Sprintf("%g°", l.AzimuthDeg)
	if l.ElevationDeg != 0 {
		text += fmt.Sprintf(", elevation %g°", l.ElevationDeg)
	}
	return strings.ReplaceAll(text, "-", "−")
}

func failed(m protocol.Measured) bool {
	return slices.ContainsFunc(m.Findings, func(f protocol.Finding) bool { return f.Fatal })
}

func (f Flow) takeFacts(m protocol.Measured) string {
	var facts []string
	worst := math.Inf(1)
	for _, db := range m.SNRDB {
		worst = min(worst, db)
	}
	if len(m.SNRDB) > 0 {
		facts = append(facts, fmt.Sprintf("Signal-to-noise ratio %.0f dB", worst))
	}
	facts = append(facts, fmt.Sprintf("Latency %d samples (%.1f ms)", m.LatencySamples, 1000*float64(m.LatencySamples)/float64(f.Seat.Rig.RateHz)))
	if m.Repeats > 0 {
		facts = append(facts, fmt.Sprintf("Takes repeated: %d", m.Repeats))
	}
	return strings.Join(facts, " · ")
}

// uploadable lists what the experiment uses, and then all else that the rig's live modes can.
func (f Flow) uploadable() (options []Option) {
	names := slices.Concat(f.Standing.Missing, []string{protocol.HPTF, protocol.Isolation}, f.forEachLoudspeaker(protocol.Open, protocol.BRIR, protocol.External),
		[]string{"circle.open", "circle.brir", "circle.external"})
	for name := range f.Standing.Wanted {
		names = append(names, name)
	}
	for i, name := range names {
		if slices.Index(names, name) == i {
			options = append(options, Option{name, name})
		}
	}
	return options
}

func (f Flow) fallbacks() (names []string) {
	for name, required := range f.Standing.Wanted {
		if !required && f.lacks(name) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
