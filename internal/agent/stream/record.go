package stream

import (
	"context"
	"sync/atomic"

	"auricle/stimuli/audio"
)

// Recording is what the inputs heard while something was played.
type Recording struct {
	// Signal has the rig's Inputs. It starts with the first frame played, so it includes the latency.
	audio.Signal
	// Start is that frame on the stream's clock.
	Start int64
	// Dropout says that audio was lost on the way, so that the recording is of no use.
	Dropout bool
}

type recorder struct {
	stream    *Stream
	signals   map[int][]float64
	recording Recording
	at        int
	done      atomic.Bool
}

func (r *recorder) Process(out, in [][]float64) State {
	if r.done.Load() {
		return Playing
	}
	if r.at == 0 {
		r.recording.Start = r.stream.frames.Load()
	}
	for c := range out {
		if x := r.signals[c]; r.at < len(x) {
			copy(out[c], x[r.at:])
		}
	}
	for c, channel := range r.recording.Channels {
		copy(channel[r.at:], in[c])
	}
	r.at += len(out[0])
	r.done.Store(r.at >= r.recording.Frames())
	return Playing
}

// Record plays signals on some outputs, given by their places, and records for a number of frames.
func (s *Stream) Record(ctx context.Context, signals map[int][]float64, frames int) (Recording, error) {
	r := &recorder{stream: s, signals: signals, recording: Recording{Signal: audio.New(s.Rig.RateHz, len(s.inputs), frames)}}
	dropouts := s.Dropouts()
	s.Play(r)
	defer s.Play(nil)
	s.Hurry(frames)
	defer s.Hurry(0)
	if err := s.Wait(ctx, r.done.Load); err != nil {
		return Recording{}, err
	}
	r.recording.Dropout = s.Dropouts() != dropouts
	return r.recording, nil
}
