package rig

import (
	"strings"
	"testing"
)

func FuzzParse(f *testing.F) {
	f.Add([]byte("device: virtual\nsample_rate: 44100\nvirtual: {latency: 3000, noise_db: -80}\n"))
	f.Add([]byte("device: card\nsample_rate: 48000\nheadphone: {left: 1, right: 2}\nloudspeakers: {front: {channel: 3, azimuth: 0}}\nmicrophones: {internal: {left: 1, right: 2}}\nloopback: {out: 10, in: 5}\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if _, err := Parse("rig.yaml", text); err != nil && !strings.Contains(err.Error(), "fix: ") {
			t.Errorf("no fix is offered for: %v", err)
		}
	})
}
