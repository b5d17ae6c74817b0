package card

import (
	"testing"
	"time"
)

func TestOnlyFallingBehindTheBufferIsLate(t *testing.T) {
	p, now := punctuality{rateHz: 1000, buffer: 30 * time.Millisecond}, time.Unix(1, 0)
	// Callbacks of 10 ms: on time, jittering, catching up, stalled, and on time again.
	for i, gapMS := range []time.Duration{0, 10, 35, 0, 0, 10, 60, 10, 10} {
		if now = now.Add(gapMS * time.Millisecond); p.late(now, 10) != (gapMS == 60) {
			t.Errorf("callback %d, after %d ms, is misjudged", i, gapMS)
		}
	}
}
