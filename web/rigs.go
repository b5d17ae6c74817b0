package web

import (
	"fmt"
	"net/http"

	"auricle/internal/agent/protocol"
	"auricle/internal/labs"
	"auricle/internal/rigs"
	"auricle/internal/store"
)

func init() {
	register(func(s *server, r *routes) {
		const rig = "/api/v1/rigs/{rig}"
		r.api("GET /api/v1/rigs", creator, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.catalogue.DB.Rigs(r.Context()))
		}, operation{ID: "listRigs", Summary: "The paired rigs", Response: []store.Rig{}})
		r.api("POST /api/v1/pairings", creator, s.postPairing, operation{ID: "createPairing", Summary: "Make a one-time code that pairs a rig", Request: pairingRequest{}, Response: pairing{}, Status: http.StatusCreated})
		r.api("GET "+rig, creator, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.lab.RigState(r.Context(), rigID(r), r.URL.Query().Has("telemetry")))
		}, operation{ID: "getRig", Summary: "A rig, and what its agent says now", Query: map[string]string{"telemetry": "If present, adds levels, spectrum and convergence from the next request on."}, Response: labs.RigState{}})
		r.api("DELETE "+rig, creator, func(w http.ResponseWriter, r *http.Request) error {
			return noContent(w, s.lab.Hub.Revoke(r.Context(), userOf(r), rigID(r)))
		}, operation{ID: "revokeRig", Summary: "Revoke a rig's token and drop its link; for an owner, or whoever paired it"})

		r.api("POST "+rig+"/stop", creator, s.order(protocol.Mute{}), operation{ID: "stopRig", Summary: "Silence every output at once, until it is resumed"})
		r.api("POST "+rig+"/resume", creator, s.order(protocol.Resume{}), operation{ID: "resumeRig", Summary: "Lift a mute"})
		r.api("POST "+rig+"/check", creator, func(w http.ResponseWriter, r *http.Request) error {
			return reply(w, http.StatusOK)(s.lab.CheckWiring(r.Context(), rigID(r)))
		}, operation{ID: "checkWiring", Summary: "Sweep each output quietly, and name faults", Response: protocol.Wiring{}})
		r.api("POST "+rig+"/noise", creator, withBody(func(r *http.Request, c protocol.PlayNoise) (any, error) {
			return s.lab.PlayNoise(r.Context(), rigID(r), c)
		}), operation{ID: "playNoise", Summary: "Play the calibration noise on one output", Request: protocol.PlayNoise{}, Response: protocol.Noise{}})
		r.api("POST "+rig+"/calibration", creator, withBody(func(r *http.Request, c protocol.Calibrate) (any, error) {
			return protocol.Call(r.Context(), s.agent(r), c)
		}), operation{ID: "calibrate", Summary: "Give the meter's reading of that noise", Request: protocol.Calibrate{}, Response: protocol.Status{}})

		r.api("POST "+rig+"/live", creator, withBody(func(r *http.Request, c labs.LiveRequest) (any, error) {
			return s.lab.StartLive(r.Context(), userOf(r), rigID(r), c)
		}), operation{ID: "startLive", Summary: "Run a live mode with the seated subject's measurements", Request: labs.LiveRequest{}, Response: protocol.LiveReport{}})
		r.api("PUT "+rig+"/live/tuning", creator, withBody(func(r *http.Request, t protocol.Tuning) (any, error) {
			return protocol.Call(r.Context(), s.agent(r), protocol.Tune{Deck: protocol.LiveDeck, Slot: protocol.LiveDeck, Tuning: t})
		}), operation{ID: "tuneLive", Summary: "Change the effect, its parameters or the gains, without a click", Request: protocol.Tuning{}, Response: protocol.Done{}})
		r.api("DELETE "+rig+"/live", creator, s.order(protocol.Unload{Deck: protocol.LiveDeck}), operation{ID: "endLive", Summary: "Fade the live mode out"})
	})
}

func rigID(r *http.Request) int64 { return wholeNumber(param(r, "rig")) }

func (s *server) agent(r *http.Request) rigs.Agent { return s.lab.Hub.Agent(rigID(r)) }

// order sends the rig in the path a command that has no settings.
func (s *server) order(command protocol.Request) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		_, err := s.agent(r).Do(r.Context(), command)
		return noContent(w, err)
	}
}

// withBody makes a handler of a call that takes the request's JSON and returns the response's.
func withBody[T any](call func(*http.Request, T) (any, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		var body T
		if err := readExactJSON(w, r, &body); err != nil {
			return err
		}
		return reply(w, http.StatusOK)(call(r, body))
	}
}

type pairingRequest struct {
	Rig int64 `json:"rig" doc:"A rig to pair again, keeping its sessions. Default: a new one."`
}

type pairing struct {
	Code    string `json:"code" doc:"Works once, within 15 minutes."`
	Command string `json:"command" doc:"What to run on the lab computer."`
}

func (s *server) newPairing(r *http.Request, rig int64, virtual bool) (pairing, error) {
	code, err := s.lab.Hub.NewCode(r.Context(), userOf(r), rig)
	flags := ""
	if virtual {
		flags = " --rig virtual"
	}
	return pairing{code, fmt.Sprintf("auricle-agent run%s %s %s", flags, origin(r), code)}, err
}

func (s *server) postPairing(w http.ResponseWriter, r *http.Request) error {
	var request pairingRequest
	if err := readExactJSON(w, r, &request); err != nil {
		return err
	}
	return reply(w, http.StatusCreated)(s.newPairing(r, request.Rig, false))
}
