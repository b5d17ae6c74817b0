package labs

import (
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"auricle/experiments/trial"
	"auricle/internal/agent/protocol"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/internal/store"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// loader makes one subject's pages ready on their rig.
type loader struct {
	Service
	seat      store.Seat
	study     *publish.Study
	sounds    []render.RigSound
	responses map[string]protocol.Hash
}

var headphone = []string{protocol.HeadphoneLeft, protocol.HeadphoneRight}

func (s Service) load(ctx context.Context, seat store.Seat, page trial.Page, volumeDB float64) (Deck, error) {
	status, err := s.prepare(ctx, seat)
	if err != nil {
		return Deck{}, err
	}
	l, err := s.newLoader(ctx, seat)
	if err != nil {
		return Deck{}, err
	}
	_ = s.saveLog(ctx, seat, seat.Position-1, true) // in case the link was down at its answer
	view := l.study.View(page)
	if view.Task != "volume" {
		volumeDB = seat.VolumeDB
	}
	command, err := l.command(ctx, page, status.Calibration, max(-100, min(volumeDB, 0)))
	if err != nil {
		return Deck{}, err
	}
	p := view.Playback
	command.Deck, command.Playback = deckName(seat.ID, seat.Position), protocol.Playback{Switching: p.Switching, FadeMS: p.FadeMS, Loop: p.Loop, Waveform: p.Waveform}
	loaded, err := protocol.Call(ctx, s.Hub.Agent(seat.RigID), command)
	if err != nil {
		return Deck{}, err
	}
	go l.preloadNext(context.WithoutCancel(ctx))
	deck := Deck{Ready: true, DurationsS: loaded.DurationsS}
	if first := page.Sounds[0]; p.Waveform && first.Slot == trial.ReferenceSlot {
		deck.Peaks, err = l.outline(ctx, first.Stimulus, loaded.DurationsS[first.Slot])
	}
	return deck, err
}

// newLoader freezes what the subject is about to hear.
func (s Service) newLoader(ctx context.Context, seat store.Seat) (l loader, err error) {
	l = loader{Service: s, seat: seat}
	if !seat.Frozen {
		if err = s.render(ctx, seat); err == nil {
			err = s.DB.Freeze(ctx, seat.ID)
		}
	}
	if err == nil {
		l.study, err = s.Study(ctx, seat.ExperimentID, seat.Version)
	}
	if err == nil {
		l.sounds, err = s.DB.Rendering(ctx, seat.ID)
	}
	if err == nil {
		l.responses, err = s.responses(ctx, seat)
	}
	return l, err
}

func (s Service) responses(ctx context.Context, seat store.Seat) (map[string]protocol.Hash, error) {
	has, err := s.hashes(ctx, seat)
	responses := map[string]protocol.Hash{}
	for name, hash := range has {
		responses[name] = protocol.Hash(hash)
	}
	return responses, err
}

func (l loader) command(ctx context.Context, page trial.Page, calibration map[string]float64, volumeDB float64) (c protocol.Load, err error) {
	synthesiser, isCheck := l.study.Step(page).Step.(trial.Synthesiser)
	if isCheck {
		c.Sounds, err = l.synthesised(ctx, page, synthesiser)
	} else {
		c.LengthS = l.lengthS(page)
		for _, s := range page.Sounds {
			c.Sounds = append(c.Sounds, l.sound(s))
		}
	}
	if err != nil {
		return c, err
	}
	if isCheck && l.study.LevelDBA != nil { // the checks are not on the stimuli's scale
		c.LevelDBA = *l.study.LevelDBA + volumeDB
		return c, nil
	}
	gainDB, err := l.gainDB(ctx, calibration)
	c.GainDB = new(gainDB + volumeDB)
	return c, err
}

func (l loader) synthesised(ctx context.Context, page trial.Page, synthesiser trial.Synthesiser) (sounds []protocol.Sound, err error) {
	for i, signal := range synthesiser.Synthesise(page, l.seat.Rig.RateHz) {
		signal.Channels = slices.Repeat(signal.Channels, 2)[:2]
		hash, err := l.keepSignal(ctx, l.seat, signal)
		if err != nil {
			return nil, err
		}
		sounds = append(sounds, protocol.Sound{Slot: page.Sounds[i].Slot, File: hash, Channels: headphone})
	}
	return sounds, nil
}

func (l loader) find(id trial.Stimulus) (found render.RigSound) {
	if i := slices.IndexFunc(l.sounds, func(s render.RigSound) bool { return s.Stimulus == id }); i >= 0 {
		found = l.sounds[i]
	}
	return found
}

func (l loader) sound(s trial.Sound) protocol.Sound {
	rendered := l.find(s.Stimulus)
	sound := protocol.Sound{Slot: s.Slot, File: protocol.Hash(rendered.Hash), Channels: rendered.Channels}
	if live := l.study.Recipe(s.Stimulus).Live; live != nil {
		sound.Live = &protocol.Live{
			Mode: live.Mode, Responses: l.responses, Loudspeaker: live.Loudspeaker, ResponseMS: live.ResponseMS,
			FromZero: live.FromZero, AzimuthDeg: live.Azimuth, DistanceM: live.DistanceM,
			Tuning: protocol.Tuning{Effect: live.Effect, Parameters: live.EffectParameters(), SourceDB: live.SourceDB, AmbientDB: live.AmbientDB},
		}
	}
	return sound
}

// lengthS is what a page's sounds are padded to. A loudspeaker's signal is dry, where the
// headset's holds the room's tail, so their lengths would tell them apart: within the page, or
// against the same content on another page.
func (l loader) lengthS(page trial.Page) float64 {
	if !slices.ContainsFunc(l.sounds, render.RigSound.OnLoudspeakers) {
		return 0
	}
	frames := 0
	for _, s := range page.Sounds {
		content := l.find(s.Stimulus).Content
		for _, other := range l.sounds {
			if other.Content == content {
				frames = max(frames, other.Frames)
			}
		}
	}
	return float64(frames) / float64(l.seat.Rig.RateHz)
}

// gainDB is the one gain of all pages, so that differences in level between them survive. It puts
// the experiment's first sound at level_dba, or else full scale at the rig's ceiling.
func (l loader) gainDB(ctx context.Context, calibration map[string]float64) (_ float64, err error) {
	if known := l.seat.Gain; known.DB != nil && maps.Equal(known.Calibration, calibration) {
		return *known.DB, nil
	}
	probe, peak := protocol.Load{Deck: "level"}, 1.0
	if l.study.LevelDBA != nil {
		probe.LevelDBA, probe.Sounds = *l.study.LevelDBA, []protocol.Sound{l.sound(trial.Sound{Slot: "level", Stimulus: l.sounds[0].Stimulus})}
	} else {
		for _, s := range l.sounds {
			peak = max(peak, s.Peak)
		}
		silence := protocol.Sound{Slot: "level", Channels: Outputs(l.seat.Rig)[:min(1, len(Outputs(l.seat.Rig)))]}
		if silence.File, err = l.keepSignal(ctx, l.seat, audio.New(l.seat.Rig.RateHz, 1, 64)); err != nil {
			return 0, err
		}
		probe.Sounds = []protocol.Sound{silence}
	}
	loaded, err := protocol.Call(ctx, l.Hub.Agent(l.seat.RigID), probe)
	if err != nil {
		return 0, err
	}
	gainDB := loaded.GainDB - dsp.DB(peak)
	return gainDB, l.DB.SaveGain(ctx, l.seat.ID, store.Gain{DB: &gainDB, Calibration: calibration})
}

// preloadNext only saves time, so it may fail.
func (l loader) preloadNext(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	next, err := l.DB.SessionPage(ctx, l.seat.Token, int32(l.seat.Position+1))
	if err != nil || next.Page == nil {
		return
	}
	var files []protocol.Hash
	for _, s := range next.Page.Sounds {
		if hash := l.find(s.Stimulus).Hash; hash != "" {
			files = append(files, protocol.Hash(hash))
		}
	}
	_, _ = l.Hub.Agent(l.seat.RigID).Do(ctx, protocol.Preload{Files: files})
}

// outline draws a waveform from the sound as it was published, at the ears. The signals that
// the rig plays would show whether they are a loudspeaker's.
func (l loader) outline(ctx context.Context, id trial.Stimulus, seconds float64) ([]float64, error) {
	const bars = 240
	published, _ := l.study.Manifest.Find(id)
	signal, err := l.Signal(ctx, l.study, published)
	peaks := make([]float64, bars)
	for _, channel := range signal.Channels {
		for n, x := range channel {
			if bar := int(float64(n) * bars / (seconds * float64(signal.RateHz))); bar >= 0 && bar < bars {
				peaks[bar] = max(peaks[bar], math.Round(1000*math.Abs(x))/1000)
			}
		}
	}
	return peaks, err
}
