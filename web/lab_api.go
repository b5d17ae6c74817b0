package web

import (
	"io"
	"net/http"

	"auricle/internal/agent/protocol"
	"auricle/internal/labs"
	"auricle/internal/recruit"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		const subject = experimentAPI + "/lab/{subject}"
		r.api("POST "+experimentAPI+"/lab", experimenter, s.startLabSubject, operation{ID: "startLabSubject", Summary: "Enrol a subject, and seat them in a rig", Request: labStart{}, Response: labSubject{}, Status: http.StatusCreated})
		r.api("GET "+subject, experimenter, s.seated(func(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
			return reply(w, http.StatusOK)(s.labSubject(r, seat))
		}), operation{ID: "getLabSubject", Summary: "What a subject has had measured, and what is still needed", Response: labSubject{}})
		r.api("POST "+subject+"/takes", experimenter, s.seated(s.postTake), operation{ID: "measure", Summary: "Take a measurement, and save it unless a finding is fatal", Request: labs.Take{}, Response: protocol.Measured{}})
		r.api("GET "+subject+"/measurements.zip", experimenter, s.seated(s.downloadMeasurements), operation{ID: "downloadMeasurements", Summary: "All of a subject's responses", Response: media("application/zip")})
		r.api("GET "+subject+"/measurements/{name}", experimenter, s.seated(s.downloadMeasurement), operation{ID: "downloadMeasurement", Summary: "One response, such as hptf or brir.front", Response: media("audio/wav")})
		r.api("PUT "+subject+"/measurements/{name}", experimenter, s.seated(s.uploadMeasurement), operation{ID: "uploadMeasurement", Summary: "Set a response from an audio file", Request: media("audio/wav")})
		r.api("POST "+subject+"/handover", experimenter, s.seated(func(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
			return noContent(w, s.lab.HandOver(r.Context(), seat))
		}), operation{ID: "handOver", Summary: "Let the subject's browser play on the rig"})
		r.api("GET "+subject+"/qr.svg", experimenter, s.seated(func(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
			return sendQR(w, origin(r)+sessionPath(seat.Token))
		}), operation{ID: "getSessionQRCode", Summary: "The session's link as a QR code", Response: media("image/svg+xml")})
		r.api("GET "+subject+"/playback", analyst, s.seated(func(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
			return reply(w, http.StatusOK)(s.catalogue.DB.Playbacks(r.Context(), seat.ID))
		}), operation{ID: "listPlayback", Summary: "What the rig really played on each page, with any dropouts", Response: []store.Playback{}})

		r.api("POST /api/v1/sessions/{token}/pages/{page}/rig", nobody, withBody(func(r *http.Request, o labs.Order) (any, error) {
			return s.lab.Operate(r.Context(), param(r, "token"), pageNumber(r), o)
		}), operation{ID: "operateRig", Summary: "Play the current page's sounds on the session's rig", Request: labs.Order{}, Response: labs.Deck{}})
	})
}

// seated finds the subject in the path.
func (s *server) seated(h func(http.ResponseWriter, *http.Request, store.Seat) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		seat, err := s.catalogue.DB.SeatOf(r.Context(), experimentOf(r).ID, param(r, "subject"))
		if err != nil {
			return err
		}
		return h(w, r, seat)
	}
}

func sendQR(w http.ResponseWriter, address string) error {
	svg, err := recruit.QRCode(address)
	if err == nil {
		send(w, http.StatusOK, "image/svg+xml", svg)
	}
	return err
}

type labStart struct {
	Rig int64 `json:"rig"`
}

type labSubject struct {
	labs.Standing
	SessionURL string `json:"session_url" doc:"Where the subject answers."`
	ConsoleURL string `json:"console_url"`
}

func (s *server) labSubject(r *http.Request, seat store.Seat) (labSubject, error) {
	standing, err := s.lab.Standing(r.Context(), seat)
	return labSubject{standing, origin(r) + sessionPath(seat.Token), origin(r) + console.SeatPath(seat)}, err
}

func (s *server) startLabSubject(w http.ResponseWriter, r *http.Request) error {
	var request labStart
	if err := readExactJSON(w, r, &request); err != nil {
		return err
	}
	seat, err := s.lab.Start(r.Context(), experimentOf(r).Experiment, request.Rig)
	if err != nil {
		return err
	}
	return reply(w, http.StatusCreated)(s.labSubject(r, seat))
}

func (s *server) postTake(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
	var take labs.Take
	if err := readExactJSON(w, r, &take); err != nil {
		return err
	}
	return reply(w, http.StatusOK)(s.lab.Measure(r.Context(), seat, take))
}

func (s *server) downloadMeasurements(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
	offerFile(w, seat.ExperimentID+"-"+seat.Subject+".zip", "application/zip")
	return s.stream(w, r, func(w io.Writer) error { return s.lab.WriteArchive(r.Context(), w, seat) })
}

func (s *server) downloadMeasurement(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
	data, err := s.lab.Download(r.Context(), seat, param(r, "name"))
	if err == nil {
		offerFile(w, param(r, "name")+".wav", "audio/wav")
		send(w, http.StatusOK, "audio/wav", data)
	}
	return err
}

func (s *server) uploadMeasurement(w http.ResponseWriter, r *http.Request, seat store.Seat) error {
	data, err := readResponse(w, r)
	if err != nil {
		return err
	}
	return noContent(w, s.lab.Upload(r.Context(), seat, param(r, "name"), data))
}
