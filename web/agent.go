package web

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strings"

	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
	"auricle/internal/labs"
	"auricle/internal/store"
)

func init() {
	register(func(s *server, r *routes) {
		r.api("POST "+protocol.PairPath, nobody, s.pairAgent, operation{ID: "pairAgent", Summary: "Trade a one-time code for a rig's token", Request: protocol.PairRequest{}, Response: protocol.PairReply{}})
		r.api("GET "+protocol.LinkPath, pairedRig, s.linkAgent, operation{ID: "linkAgent", Summary: "Open the WebSocket that carries commands to the agent", Status: http.StatusSwitchingProtocols})
		r.api("GET "+protocol.FilesPath+"{hash}", pairedRig, s.getAgentFile, operation{ID: "getAgentFile", Summary: "A sound or a response of one of the rig's sessions, by its SHA-256", Response: media("audio/wav")})
		r.api("PUT "+protocol.FilesPath+"{hash}", pairedRig, s.putAgentFile, operation{ID: "putAgentFile", Summary: "Deliver a response of the subject who sits in the rig", Request: media("audio/wav")})
	})
}

type rigKey struct{}

// rigOf is the rig whose agent is calling.
func rigOf(r *http.Request) store.Rig { return r.Context().Value(rigKey{}).(store.Rig) }

func rigToken(r *http.Request) string {
	return strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
}

// guardRig runs a handler for the holder of a rig's token.
func (s *server) guardRig(h handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		rig, err := s.lab.Hub.Identify(r.Context(), rigToken(r))
		if err != nil {
			return err
		}
		return h(w, r.WithContext(context.WithValue(r.Context(), rigKey{}, rig)))
	}
}

func (s *server) pairAgent(w http.ResponseWriter, r *http.Request) error {
	var request protocol.PairRequest
	if err := readJSON(w, r, &request); err != nil {
		return err
	}
	return reply(w, http.StatusOK)(s.lab.Hub.Pair(r.Context(), request))
}

func (s *server) linkAgent(w http.ResponseWriter, r *http.Request) error {
	if err := s.lab.Hub.Serve(w, r, rigOf(r).ID, rigToken(r)); err != nil {
		s.logFailure(r, err) // the connection is no longer HTTP's to answer on
	}
	return nil
}

func (s *server) getAgentFile(w http.ResponseWriter, r *http.Request) error {
	data, err := s.lab.File(r.Context(), rigOf(r).ID, param(r, "hash"))
	if err == nil {
		send(w, http.StatusOK, "audio/wav", data)
	}
	return err
}

func (s *server) putAgentFile(w http.ResponseWriter, r *http.Request) error {
	data, err := readResponse(w, r)
	if err != nil {
		return err
	}
	return noContent(w, s.lab.Receive(r.Context(), rigOf(r), param(r, "hash"), data))
}

func readResponse(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	data, err := io.ReadAll(http.MaxBytesReader(w, r.Body, labs.MaxResponseBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		err = fault.New(fault.Invalid, "a response may be %d MB at most", labs.MaxResponseBytes>>20)
	}
	return data, err
}
