package render

import (
	"bytes"
	"context"
	"math"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

// Encode stores each stimulus as browsers get it, and enters that in the manifest.
func (r Renderer) Encode(ctx context.Context, m *Manifest) error {
	return r.each(ctx, "Encoding", len(m.Stimuli), func(ctx context.Context, i int) error {
		s := &m.Stimuli[i]
		exact := s.exact(m)
		key := hashOf("served", s.Audio, m.Gain, exact)
		served := struct {
			Hash  *string `json:"sha256"`
			Bytes *int    `json:"bytes"`
		}{&s.Served, &s.ServedBytes}
		if found, err := recall(ctx, r.Store, key, &served, served.Hash); found || err != nil {
			return err
		}
		signal, err := r.Signal(ctx, m, *s)
		if err != nil {
			return err
		}
		data, err := forBrowser(signal, exact)
		if err != nil {
			return err
		}
		s.ServedBytes = len(data)
		if s.Served, err = r.Store.Put(ctx, data); err != nil {
			return err
		}
		return r.Store.Remember(ctx, key, served)
	})
}

// exact stimuli reach the browser with the very samples of their file.
func (s Stimulus) exact(m *Manifest) bool { return s.Unprocessed && m.Gain == 1 }

// forBrowser gives 24-bit FLAC, or float32 WAV where FLAC cannot hold the channels, or samples that must stay exact.
func forBrowser(s audio.Signal, exact bool) ([]byte, error) {
	const flacChannels = 8
	if len(s.Channels) <= flacChannels && (!exact || fits24Bits(s)) {
		return audiofile.EncodeFLAC(s)
	}
	var wav bytes.Buffer
	err := audiofile.WriteWAV(&wav, s)
	return wav.Bytes(), err
}

func fits24Bits(s audio.Signal) bool {
	for _, channel := range s.Channels {
		for _, x := range channel {
			if code := x * (1 << 23); code != math.Trunc(code) || x >= 1 {
				return false
			}
		}
	}
	return true
}
