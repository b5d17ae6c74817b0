package results

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"auricle/analysis/report"
	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/internal/store"
)

// onRig is what the tables and the report say of a session in the lab.
type onRig struct {
	seat      store.Seat
	sounds    []render.RigSound
	responses []store.Measurement
	// The measurements that its sounds were made from, by where they came from.
	measured, uploaded, fallbacks []string
	notes                         []string
	dropouts                      map[int]int64 // by page
	broken                        map[int]bool  // pages whose log may lack its end
}

// labSessions holds the selected sessions that ran on rigs, by subject.
type labSessions map[string]*onRig

func (s Service) labSessions(ctx context.Context, sel store.Selection) (labSessions, error) {
	seats, err := s.DB.Seats(ctx, sel.ExperimentID)
	if err != nil {
		return nil, err
	}
	all := labSessions{}
	for _, seat := range seats {
		if sel.Version != 0 && sel.Version != seat.Version || sel.WithoutExcluded && seat.Excluded != "" {
			continue
		}
		o := &onRig{seat: seat, dropouts: map[int]int64{}, broken: map[int]bool{}}
		if err := s.fillIn(ctx, o); fault.KindOf(err) == fault.NotFound {
			continue // erased meanwhile
		} else if err != nil {
			return nil, err
		}
		all[seat.Subject] = o
	}
	return all, nil
}

func (s Service) fillIn(ctx context.Context, o *onRig) (err error) {
	seat := o.seat
	if o.sounds, err = s.DB.Rendering(ctx, seat.ID); err != nil {
		return err
	}
	var used []string
	for _, sound := range o.sounds {
		used, o.fallbacks, o.notes = union(used, sound.Own...), union(o.fallbacks, sound.Fallbacks...), union(o.notes, sound.Notes...)
	}
	logs, err := s.DB.Playbacks(ctx, seat.ID)
	if err != nil {
		return err
	}
	live := false
	for _, p := range logs {
		live = live || slices.ContainsFunc(p.Log.Sounds, func(s protocol.Sound) bool { return s.Live != nil })
		if o.dropouts[p.Page] += p.Log.Dropouts; !p.Complete && p.Page < seat.Position {
			o.broken[p.Page] = true
		}
	}
	o.responses, err = s.DB.Measurements(ctx, seat.ID)
	for _, m := range o.responses {
		switch {
		case !live && !slices.Contains(used, m.Name): // a live mode is given them all
		case m.Uploaded:
			o.uploaded = append(o.uploaded, m.Name)
		default:
			o.measured = append(o.measured, m.Name)
		}
	}
	return err
}

// columns adds the lab's before the column excluded, if any session ran there.
func (all labSessions) columns(others []string) []string {
	if len(all) == 0 {
		return others
	}
	return slices.Insert(others, slices.Index(others, "excluded"), "rig", "rig_simulated", "measurements", "dropouts", "interruptions")
}

// wholeSession asks cells for the counts of all pages.
const wholeSession = -1

// cells describes one page of a subject's session. It is empty for a session in a browser.
func (all labSessions) cells(subject string, page int) map[string]string {
	o := all[subject]
	if o == nil {
		return nil
	}
	var origins []string
	for i, names := range [][]string{o.measured, o.uploaded, o.fallbacks} {
		if len(names) > 0 {
			origins = append(origins, []string{"own", "uploaded", "fallback"}[i])
		}
	}
	dropouts, interruptions := o.count(page)
	return map[string]string{
		"rig": o.seat.Rig.Name, "rig_simulated": strconv.FormatBool(o.seat.Rig.Virtual), "measurements": strings.Join(origins, ";"),
		"dropouts": strconv.FormatInt(dropouts, 10), "interruptions": strconv.Itoa(interruptions),
	}
}

func (o *onRig) count(page int) (dropouts int64, interruptions int) {
	for p, n := range o.dropouts {
		if page == wholeSession || page == p {
			if dropouts += n; o.broken[p] {
				interruptions++
			}
		}
	}
	return dropouts, interruptions
}

// facts has a line for each group of subjects of whom the same holds.
func (all labSessions) facts(study *publish.Study) []report.Fact {
	var lines, notes []string
	holders := map[string][]string{}
	subjects := slices.Sorted(maps.Keys(all))
	for _, subject := range subjects {
		notes = append(notes, all[subject].notes...)
		for _, line := range all[subject].sentences() {
			lines, holders[line] = union(lines, line), append(holders[line], subject)
		}
	}
	if len(lines) == 0 {
		return nil
	}
	for i, line := range lines {
		lines[i] = strings.Join(holders[line], ", ") + ": " + line
	}
	if study.LevelDBA != nil {
		lines = append(lines, fmt.Sprintf("On a rig, the first stimulus was set to %g dBA, and all others were given the same gain.", *study.LevelDBA))
	}
	const mostNotes = 12
	if notes = summarised(notes, summaries(notes)); len(notes) > mostNotes {
		notes = append(notes[:mostNotes-1], fmt.Sprintf("There are %d more such notes.", len(notes)-mostNotes+1))
	}
	lead := "These subjects' stimuli were rendered for them, while the next section describes the version for browsers."
	if notes != nil {
		lead += " Each note below holds for some or all of their stimuli."
	}
	return []report.Fact{{Heading: "Sessions on a rig", Lines: lines}, {Heading: "Stimuli on a rig", Lines: append([]string{lead}, notes...)}}
}

func (o *onRig) sentences() []string {
	lines := []string{fmt.Sprintf("on the rig %q, at %d Hz.", o.seat.Rig.Name, o.seat.Rig.RateHz)}
	if o.seat.Rig.Virtual {
		lines[0] = fmt.Sprintf("on the virtual rig %q, at %d Hz. Its room, headset and listener are simulated, and nothing was heard.", o.seat.Rig.Name, o.seat.Rig.RateHz)
	}
	for i, names := range [][]string{o.measured, o.uploaded, o.fallbacks} {
		if len(names) > 0 {
			lines = append(lines, []string{"with their own measurements of ", "with uploaded responses for ", "not measured, so with the fallback for "}[i]+strings.Join(slices.Sorted(slices.Values(names)), ", ")+".")
		}
	}
	if dropouts, interruptions := o.count(wholeSession); dropouts > 0 || interruptions > 0 {
		lines = append(lines, fmt.Sprintf("dropouts during playback: %d; pages on which the agent was lost: %d.", dropouts, interruptions))
	}
	return lines
}
