package labs

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/agent/protocol"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// Order is what a subject's browser asks of the rig.
type Order struct {
	Action   string  `json:"action" enum:"load,play,stop,region,position"`
	Slot     string  `json:"slot,omitempty"`
	FromS    float64 `json:"from_s,omitempty"`
	ToS      float64 `json:"to_s,omitempty"`
	VolumeDB float64 `json:"volume_db,omitempty" doc:"For loading the volume page."`
}

// Deck is all that a subject's browser learns of the rig. Nothing in it depends on which outputs play.
type Deck struct {
	Ready      bool               `json:"ready" doc:"If not, load the page again until it is."`
	Slot       string             `json:"slot,omitempty" doc:"The sound that plays."`
	PositionS  float64            `json:"position_s"`
	DurationsS map[string]float64 `json:"durations_s,omitempty"`
	Peaks      []float64          `json:"peaks,omitempty" doc:"The outline of the open reference, if the page shows it."`
}

func deckName(sessionID int64, page int) string { return fmt.Sprintf("%d/%d", sessionID, page) }

// Operate carries out an order on a session's current page. Why a rig is not ready could give
// away what it was to play, so the reason is kept for the experimenter.
func (s Service) Operate(ctx context.Context, token string, page int, o Order) (Deck, error) {
	at, err := s.DB.SessionPage(ctx, token, int32(min(max(page, -1), math.MaxInt32)))
	switch {
	case fault.KindOf(err) == fault.NotFound:
		return Deck{}, fault.New(fault.Gone, "%w", err)
	case err != nil:
		return Deck{}, err
	case at.Entry != store.ByLab || at.Status != trial.Active || page != at.Position || len(at.Page.Sounds) == 0:
		return Deck{}, fault.New(fault.Conflict, "this session has nothing to play on a rig at page %d", page)
	}
	command, err := commandFor(o, deckName(at.ID, page), *at.Page)
	if err != nil {
		return Deck{}, err
	}
	seat, err := s.DB.Seat(ctx, at.ID)
	if err != nil || !seat.HandedOver {
		return Deck{}, err
	}
	var deck Deck
	if command == nil {
		deck, err = s.load(ctx, seat, *at.Page, o.VolumeDB)
	} else {
		deck, err = s.command(ctx, seat, command)
	}
	switch code := protocol.Code(err); {
	case err == nil && seat.Trouble == "":
		return deck, nil
	case err == nil:
		return deck, s.DB.SetTrouble(ctx, seat.ID, "")
	case fault.KindOf(err) == fault.Internal:
		return Deck{}, err
	case code == protocol.CodeNoDeck || code == protocol.CodeCancelled:
		return Deck{}, nil
	}
	return Deck{}, s.DB.SetTrouble(ctx, seat.ID, err.Error())
}

// commandFor is nil for a load, which takes more than one.
func commandFor(o Order, deck string, page trial.Page) (protocol.Request, error) {
	switch {
	case o.Action == "load":
		return nil, nil
	case o.Action == "play" && slices.ContainsFunc(page.Sounds, func(s trial.Sound) bool { return s.Slot == o.Slot }):
		return protocol.Play{Deck: deck, Slot: o.Slot}, nil
	case o.Action == "stop":
		return protocol.Stop{Deck: deck}, nil
	case o.Action == "region" && o.FromS >= 0 && o.FromS < o.ToS:
		return protocol.SetRegion{Deck: deck, FromS: o.FromS, ToS: o.ToS}, nil
	case o.Action == "position":
		return protocol.GetPosition{Deck: deck}, nil
	}
	return nil, fault.New(fault.Invalid, "this page has no such action, sound or region")
}

// command also saves the log so far, which an agent that is killed would take with it.
func (s Service) command(ctx context.Context, seat store.Seat, command protocol.Request) (Deck, error) {
	agent := s.Hub.Agent(seat.RigID)
	if _, asks := command.(protocol.GetPosition); !asks {
		if _, err := agent.Do(ctx, command); err != nil {
			return Deck{}, err
		}
	}
	if err := s.saveLog(ctx, seat, seat.Position, false); err != nil {
		return Deck{}, err
	}
	at, err := protocol.Call(ctx, agent, protocol.GetPosition{Deck: deckName(seat.ID, seat.Position)})
	return Deck{Ready: true, Slot: at.Slot, PositionS: at.PositionS}, err
}

func (s Service) saveLog(ctx context.Context, seat store.Seat, page int, complete bool) error {
	log, err := protocol.Call(ctx, s.Hub.Agent(seat.RigID), protocol.GetLog{Deck: deckName(seat.ID, page)})
	if err != nil {
		return err
	}
	return s.DB.SavePlayback(ctx, seat.ID, seat.Boot, store.Playback{Page: page, Complete: complete, Log: log})
}

// Answered silences a page whose answer has been committed, and completes its log. Nothing that
// goes wrong here touches the answer: the log then stays as it was last saved, marked as incomplete.
func (s Service) Answered(ctx context.Context, token string, page int) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
	defer cancel()
	at, err := s.DB.SessionPage(ctx, token, int32(page))
	if err != nil || at.Page == nil || len(at.Page.Sounds) == 0 {
		return
	}
	if seat, err := s.DB.Seat(ctx, at.ID); err == nil {
		_, _ = s.Hub.Agent(seat.RigID).Do(ctx, protocol.Unload{Deck: deckName(seat.ID, page)})
		_ = s.saveLog(ctx, seat, page, true)
	}
}
