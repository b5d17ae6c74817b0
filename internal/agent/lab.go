// Package agent runs a lab: it carries out the commands of package protocol on one rig, whether
// they come from the server or from the command line.
package agent

import (
	"context"
	"crypto/rand"
	"maps"
	"sync"
	"time"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/internal/agent/takes"
	"auricle/internal/agent/tracker"
	"auricle/internal/agent/virtual"
)

// Lab is an open rig. It is safe for concurrent use.
type Lab struct {
	// Boot is different for each Lab.
	Boot string

	rig       *rig.Rig
	stream    *stream.Stream
	simulated *virtual.Lab     // nil on a sound card
	tracker   *tracker.Tracker // or nil
	files     *cache
	emit      func(protocol.Event)

	// Only the command at the head of the queue uses these.
	bench   takes.Bench
	noiseDB map[string]float64 // the A-weighted level of the last calibration noise, by output

	mu          sync.Mutex
	queue       chan struct{} // closed when the latest command has ended
	cancelLong  context.CancelFunc
	noiseOn     string // the output of the latest long command, if that is the calibration noise
	calibration rig.Calibration
	page        *page
	logs        []*deckLog
	watched     bool
	announced   string // the reason of the mute that was last emitted

	stop    context.CancelFunc
	running sync.WaitGroup
}

// Options connect a Lab to its surroundings.
type Options struct {
	// OpenCard opens a real sound card. It is passed in, so that this package needs no cgo.
	OpenCard func(*rig.Rig) (device.Device, error)
	Files    Files
	// Emit receives events. It must not block, or call the Lab.
	Emit func(protocol.Event)
}

// Open starts a rig, silent.
func Open(r *rig.Rig, o Options) (*Lab, error) {
	l := &Lab{Boot: rand.Text(), rig: r, files: &cache{source: o.Files}, emit: o.Emit,
		noiseDB: map[string]float64{}, queue: make(chan struct{}), cancelLong: func() {}}
	close(l.queue)
	var err error
	if l.calibration, err = r.ReadCalibration(); err != nil {
		return nil, err
	}
	if err := l.startStream(o); err != nil {
		return nil, err
	}
	l.bench = takes.Bench{Stream: l.stream, Progress: l.progress}
	if r.Tracker != nil {
		if l.tracker, err = tracker.Listen(r.Tracker.Protocol, r.Tracker.Listen); err != nil {
			l.stream.Close()
			return nil, err
		}
		l.bench.Head = l.tracker
	}
	var ctx context.Context
	ctx, l.stop = context.WithCancel(context.Background())
	l.running.Go(func() { l.attend(ctx) })
	return l, nil
}

func (l *Lab) startStream(o Options) (err error) {
	var card device.Device
	if l.rig.IsVirtual() {
		l.simulated = virtual.New(l.rig)
		card = l.simulated
	} else if card, err = o.OpenCard(l.rig); err != nil {
		return err
	}
	l.stream = stream.New(l.rig, card)
	l.stream.SetCeilings(l.rig.Ceilings(l.calibration))
	return l.stream.Start()
}

// Close silences the rig and lets go of it.
func (l *Lab) Close() {
	l.stop()
	l.running.Wait()
	l.stream.Close()
	if l.tracker != nil {
		l.tracker.Close()
	}
}

// Mute silences the rig from its next block, for one of the protocol's reasons.
func (l *Lab) Mute(reason string) {
	l.stream.Mute(reason)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cancelLong()
	l.catchUp()
}

// Resume lifts a mute. A lost link's is lifted only by Linked.
func (l *Lab) Resume() {
	if reason := l.stream.Muted().Reason; reason != protocol.MutedLink {
		l.lift(reason)
	}
}

// Linked says that the server can be reached again.
func (l *Lab) Linked() {
	l.lift(protocol.MutedLink)
	l.watch(false)
}

func (l *Lab) lift(reason string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.catchUp()
	l.stream.Resume(reason)
	l.catchUp()
}

func (l *Lab) watch(on bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.watched = on
}

// Status is the rig's state.
func (l *Lab) Status() protocol.Status {
	l.mu.Lock()
	defer l.mu.Unlock()
	status := protocol.Status{Rig: l.rig.Describe(), Muted: l.stream.Muted().Reason, LatencySamples: l.stream.Latency(), Calibration: maps.Clone(l.calibration)}
	if l.page != nil {
		status.Deck = l.page.log.deck
	}
	return status
}

func (l *Lab) progress(text string) { l.emit(protocol.Progress{Text: text}) }

// attend passes on what the callback cannot say itself.
func (l *Lab) attend(ctx context.Context) {
	const tick, ticksPerTelemetry = 10 * time.Millisecond, 20
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for n := 1; ; n++ {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		l.mu.Lock()
		if l.catchUp(); l.watched && n%ticksPerTelemetry == 0 {
			l.emit(l.telemetry())
		}
		l.mu.Unlock()
	}
}

// catchUp brings the log up to date, and acts on a mute. The caller holds mu.
func (l *Lab) catchUp() {
	muted := l.stream.Muted()
	if l.page != nil {
		l.collect(l.page)
		if muted.Reason != "" {
			l.page.log.noteMute(muted.Reason, l.stream.Frames()-l.page.start)
			l.page = nil
		}
	}
	if muted.Reason != l.announced && muted.Reason != "" {
		l.emit(muted)
	}
	l.announced = muted.Reason
}

func (l *Lab) telemetry() protocol.Telemetry {
	t := l.stream.Telemetry()
	if l.page != nil {
		for _, mode := range l.page.modes {
			mode.Observe(&t)
		}
	}
	if l.tracker != nil {
		if pose, alive := l.tracker.Pose(); alive {
			t.HeadDeg = pose[:]
		}
	}
	return t
}
