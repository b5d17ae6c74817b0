package agent

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/internal/agent/deck"
	"auricle/internal/agent/live"
	"auricle/internal/agent/protocol"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/synth"
)

// page is a loaded deck.
type page struct {
	*deck.Deck
	slots []string
	modes map[string]*live.Mode
	log   *deckLog
	// The stream's counts when the deck was loaded, and when it was last collected from.
	start, limited int64
}

// load prepares a page. made holds the signals of slots that have no file.
func (l *Lab) load(ctx context.Context, c protocol.Load, made map[string]audio.Signal) (protocol.Loaded, error) {
	if len(c.Sounds) == 0 || c.Deck == "" || !(c.Playback.FadeMS >= 0 && c.Playback.FadeMS <= 1000) {
		return protocol.Loaded{}, errors.New("a deck needs a name, a sound and a fade of 0 to 1000 ms\n  fix: install the same release of server and agent")
	}
	p := &page{modes: map[string]*live.Mode{}}
	var sounds []deck.Sound
	for _, s := range c.Sounds {
		sound, err := l.sound(ctx, s, made[s.Slot])
		if err == nil && slices.Contains(p.slots, s.Slot) {
			err = fmt.Errorf("two sounds have the slot %q\n  fix: give each its own", s.Slot)
		}
		if err != nil {
			return protocol.Loaded{}, err
		}
		sounds, p.slots = append(sounds, sound), append(p.slots, s.Slot)
	}
	loaded, err := l.setLevel(c, sounds)
	if err != nil {
		return loaded, err
	}
	loaded.DurationsS, loaded.Live = map[string]float64{}, map[string]protocol.LiveReport{}
	for i, s := range c.Sounds {
		sounds[i].Signal = padded(sounds[i].Signal, c.LengthS)
		if s.Live != nil {
			mode, err := l.mode(ctx, *s.Live, dsp.Gain(loaded.GainDB))
			if err != nil {
				return loaded, err
			}
			sounds[i].Mode, p.modes[s.Slot], loaded.Live[s.Slot] = mode, mode, mode.Report
		}
	}
	p.Deck = deck.New(sounds, c.Playback, dsp.Gain(loaded.GainDB), l.stream.Dropouts)
	for i, slot := range p.slots {
		loaded.DurationsS[slot] = p.DurationS(i)
	}
	return loaded, l.install(ctx, p, c, loaded.GainDB)
}

func padded(s audio.Signal, seconds float64) audio.Signal {
	const longestS = 3600
	more := max(0, int(math.Round(min(seconds, longestS)*float64(s.RateHz)))-s.Frames())
	return s.Map(func(x []float64) []float64 { return append(slices.Clip(x), make([]float64, more)...) })
}

func (l *Lab) install(ctx context.Context, p *page, c protocol.Load, gainDB float64) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := errors.Join(ctx.Err(), l.stream.Err()); err != nil {
		return err
	}
	p.log, p.start, p.limited = l.openLog(c, gainDB), l.stream.Frames(), l.stream.LimitedFrames()
	l.page = p
	l.stream.Play(p.Deck)
	return nil
}

func (l *Lab) sound(ctx context.Context, s protocol.Sound, made audio.Signal) (sound deck.Sound, err error) {
	sound = deck.Sound{Slot: s.Slot, Signal: made}
	if made.Channels == nil {
		if sound.Signal, err = l.signal(ctx, "the sound "+s.Slot, s.File); err != nil {
			return sound, err
		}
	}
	if len(s.Channels) != len(sound.Signal.Channels) {
		return sound, fmt.Errorf("the sound %s has %d channels, where %d are expected (%s)\n  fix: give a file with those channels",
			s.Slot, len(sound.Signal.Channels), len(s.Channels), strings.Join(s.Channels, ", "))
	}
	for c, name := range s.Channels {
		output := deck.ToSource
		if name != protocol.Source || s.Live == nil {
			if output, err = l.rig.FindAudible(name); err != nil {
				return sound, err
			}
		}
		if slices.Index(s.Channels, name) != c {
			return sound, fmt.Errorf("the sound %s has two channels for %s\n  fix: mix them into one", s.Slot, name)
		}
		sound.Outputs = append(sound.Outputs, output)
	}
	return sound, nil
}

func (l *Lab) mode(ctx context.Context, spec protocol.Live, gain float64) (*live.Mode, error) {
	env := live.Env{Rig: l.rig, Gain: gain, LatencySamples: l.stream.Latency(), LatencyNow: l.stream.Latency}
	var err error
	if spec.Mode != protocol.ModeWFS { // which does not listen
		if env.LatencySamples, err = l.bench.Latency(ctx); err != nil {
			return nil, err
		}
	}
	if latency, dropouts := env.LatencySamples, l.stream.Dropouts(); l.rig.Loopback == nil {
		env.LatencyNow = func() int { // the estimate holds until the next dropout
			if l.stream.Dropouts() != dropouts {
				return -1
			}
			return latency
		}
	}
	var simulated []string
	env.Has = func(name string) bool { return spec.Responses[name] != "" || l.simulated != nil }
	env.Response = func(name string) (audio.Signal, error) {
		if spec.Responses[name] == "" && l.simulated != nil {
			simulated = append(simulated, name)
			return l.simulated.Model().Response(name)
		}
		return l.response(ctx, name, spec)
	}
	l.progress("Designing the filters of the live mode " + spec.Mode)
	mode, err := live.New(ctx, spec, env)
	if err == nil && len(simulated) > 0 {
		slices.Sort(simulated)
		mode.Report.Notes = append(mode.Report.Notes, "Taken from the simulation, not measured: "+strings.Join(slices.Compact(simulated), ", ")+".")
	}
	return mode, err
}

func (l *Lab) response(ctx context.Context, name string, spec protocol.Live) (audio.Signal, error) {
	if spec.Responses[name] == "" {
		return audio.Signal{}, fmt.Errorf("the live mode %s needs the response %s\n  fix: measure it for this subject", spec.Mode, name)
	}
	s, err := l.signal(ctx, name, spec.Responses[name])
	if err == nil && len(s.Channels) != 2 {
		err = fmt.Errorf("%s has %d channels\n  fix: give two, left then right", name, len(s.Channels))
	}
	return s, err
}

// startLive plays a deck of one looping sound.
func (l *Lab) startLive(ctx context.Context, c protocol.StartLive) (protocol.Loaded, error) {
	made := map[string]audio.Signal{}
	if c.Source == "" {
		source, err := l.generate(c)
		if err != nil {
			return protocol.Loaded{}, err
		}
		made[protocol.LiveDeck] = source
	}
	loaded, err := l.load(ctx, protocol.Load{
		Deck: protocol.LiveDeck, LevelDBA: c.LevelDBA, Playback: protocol.Playback{FadeMS: 20, Loop: true},
		Sounds: []protocol.Sound{{Slot: protocol.LiveDeck, File: c.Source, Channels: []string{protocol.Source}, Live: &c.Live}},
	}, made)
	if err == nil {
		_, err = l.onDeck(ctx, protocol.Play{Deck: protocol.LiveDeck, Slot: protocol.LiveDeck})
	}
	return loaded, err
}

// generate makes a live mode's source, with an RMS of −30 dBFS.
func (l *Lab) generate(c protocol.StartLive) (source audio.Signal, err error) {
	const sourceS, levelDB = 10, -30
	source = audio.New(l.rig.RateHz, 1, sourceS*l.rig.RateHz)
	hearsThrough := c.Live.Mode == protocol.ModeAllPass || c.Live.Mode == protocol.ModeParametric
	switch {
	case c.Generate == "none" || c.Generate == "" && hearsThrough:
		return source, nil
	case c.Generate == "noise" || c.Generate == "":
		source.Channels[0] = dsp.PinkNoise(source.Frames(), source.RateHz, 0)
	case c.Generate == "speech":
		if source, err = synth.MaleSpeech.Render(source.RateHz, sourceS, 0); err != nil {
			return source, err
		}
	default:
		return source, fmt.Errorf("there is no source called %q\n  fix: use noise, speech or none", c.Generate)
	}
	return source.Scaled(dsp.Gain(levelDB) / math.Sqrt(dsp.Energy(source.Channels[0])/float64(source.Frames()))), nil
}
