package web

import (
	"net/http"
	"strings"
	"time"

	"auricle/experiments/examples"
	"auricle/experiments/trial"
	"auricle/experiments/words"
	"auricle/internal/agent/live"
	"auricle/internal/drafts"
	"auricle/internal/store"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/web/internal/console"
	"auricle/web/internal/subject"
)

func init() {
	register(func(s *server, r *routes) {
		const rig = console.LabPath + "/rigs/{rig}"
		r.page("GET "+console.LabPath, creator, s.showLab)
		r.page("POST "+console.LabPath+"/pairings", creator, s.revealPairing)
		r.page("POST "+console.LabPath+"/examples", creator, s.addLabExamples)
		r.page("POST "+console.LabPath+"/subjects", creator, s.startByForm)
		r.page("GET "+rig, creator, s.showRig)
		r.page("GET "+rig+"/live", creator, s.showLive)
		r.page("GET "+rig+"/qr.svg", creator, func(w http.ResponseWriter, r *http.Request) error {
			rig, err := s.catalogue.DB.Rig(r.Context(), rigID(r))
			if err != nil {
				return err
			}
			return sendQR(w, origin(r)+tabletPath(rig.TabletLink))
		})
		r.page("GET "+experimentPage+"/lab/{subject}", experimenter, s.seated(s.showSeat))
		r.page("GET /r/{link}", nobody, s.showTablet)
	})
}

func (s *server) showLab(w http.ResponseWriter, r *http.Request) error {
	ctx, db := r.Context(), s.catalogue.DB
	granted, err := db.ExperimentsOf(ctx, userOf(r).ID)
	if err != nil {
		return err
	}
	var view console.LabHome
	var ids []string
	for _, e := range editable(granted) {
		if view.HasExamples = view.HasExamples || strings.HasPrefix(e.ID, examples.Lab[0]); e.Version == 0 {
			continue
		}
		study, err := s.catalogue.Study(ctx, e.ID, e.Version)
		if err != nil {
			return err
		}
		view.Experiments, ids = append(view.Experiments, console.LabExperiment{Experiment: e.Experiment, RigOnly: study.Manifest.RigOnly}), append(ids, e.ID)
	}
	if view.Rigs, err = db.Rigs(ctx); err != nil {
		return err
	}
	if view.Seats, err = db.Seats(ctx, ids...); err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Lab(view))
}

func (s *server) revealPairing(w http.ResponseWriter, r *http.Request) error {
	virtual := r.PostFormValue("virtual") == "true"
	p, err := s.newPairing(r, wholeNumber(r.PostFormValue("rig")), virtual)
	if err != nil {
		return err
	}
	text := "Run this on the lab computer, beside its rig.yaml. The code works once, within 15 minutes."
	if virtual {
		text = "Run this in another terminal, and leave it running. The code works once, within 15 minutes."
	}
	return reveal(w, r, console.LabPath, console.Flash{Text: text, Secret: p.Command})
}

func (s *server) addLabExamples(w http.ResponseWriter, r *http.Request) error {
	for name := range strings.FieldsSeq(r.PostFormValue("names")) {
		e, err := s.drafts().Create(r.Context(), userOf(r), drafts.Start{Template: name})
		if err == nil {
			_, err = s.drafts().StartPublishing(r.Context(), e.ID, 1)
		}
		if err != nil {
			return err
		}
	}
	return done(w, r, console.LabPath, "The examples are being published, and will appear here in a few seconds.")
}

func (s *server) startByForm(w http.ResponseWriter, r *http.Request) error {
	rig, err := s.catalogue.DB.Rig(r.Context(), wholeNumber(r.PostFormValue("rig")))
	if err != nil {
		return err
	}
	e, err := s.catalogue.DB.ExperimentOf(r.Context(), userOf(r).ID, r.PostFormValue("experiment"))
	if err == nil {
		err = mayAs(e.Role, store.Experimenter)
	}
	if err != nil {
		return err
	}
	seat, err := s.lab.Start(r.Context(), e.Experiment, rig.ID)
	if err != nil {
		return err
	}
	return redirect(w, r, console.SeatPath(seat))
}

func (s *server) rigView(r *http.Request, id int64) (v console.RigView, err error) {
	if v.RigState, err = s.lab.RigState(r.Context(), id, false); err != nil {
		return v, err
	}
	v.TabletURL = origin(r) + tabletPath(v.TabletLink)
	v.Seated, err = s.lab.Seated(r.Context(), userOf(r), v.Rig)
	return v, err
}

func (s *server) showRig(w http.ResponseWriter, r *http.Request) error {
	view, err := s.rigView(r, rigID(r))
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Rig(view))
}

func (s *server) showLive(w http.ResponseWriter, r *http.Request) error {
	view, err := s.rigView(r, rigID(r))
	if err != nil {
		return err
	}
	return sendPage(w, r, http.StatusOK, console.Live(view, live.Effects()))
}

func (s *server) showSeat(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
	state, err := s.labSubject(r, seat)
	if err != nil {
		return err
	}
	view := console.Flow{Experiment: experimentOf(r), Seat: seat, Standing: state.Standing, SessionURL: state.SessionURL, Step: r.URL.Query().Get("step")}
	if !view.HasStep() {
		return redirect(w, r, view.FirstOpenStep())
	}
	if view.RigView, err = s.rigView(r, seat.RigID); err != nil {
		return err
	}
	view.Responses = map[string]audio.Signal{}
	for _, m := range view.Plotted() {
		data, err := s.lab.File(r.Context(), seat.RigID, m.Hash)
		if err == nil {
			view.Responses[m.Name], err = audiofile.Decode(m.Name, data)
		}
		if err != nil {
			return err
		}
	}
	return sendPage(w, r, http.StatusOK, console.Seat(view))
}

// tabletCookie leads a tablet back to its rig when a session has ended.
const tabletCookie = "auricle_tablet"

func tabletPath(link string) string { return "/r/" + link }

// showTablet waits until a session is handed over on a rig, and then takes it up.
func (s *server) showTablet(w http.ResponseWriter, r *http.Request) error {
	seat, err := s.lab.AtTablet(r.Context(), param(r, "link"))
	if err != nil {
		return err
	}
	frame := subject.Study{Language: "en", Words: words.For("en", nil)}
	if seat != nil && seat.HandedOver && seat.Status == trial.Active {
		setCookie(w, r, tabletCookie, param(r, "link"), sessionPath(seat.Token), int((24 * time.Hour).Seconds()))
		return redirect(w, r, sessionPath(seat.Token))
	} else if seat != nil {
		study, err := s.catalogue.Study(r.Context(), seat.ExperimentID, seat.Version)
		if err != nil {
			return err
		}
		frame = frameOf(study)
	}
	return sendPage(w, r, http.StatusOK, subject.Tablet(frame))
}
