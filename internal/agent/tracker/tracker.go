// Package tracker follows a listener's head from OSC or OpenTrack packets over UDP.
package tracker

import (
	"encoding/binary"
	"fmt"
	"math"
	"net"
	"sync"
	"time"
)

// Pose is yaw, pitch and roll in degrees.
type Pose [3]float64

// silence is how long a tracker may send nothing before it counts as absent.
const silence = time.Second

// Tracker holds the latest pose.
type Tracker struct {
	conn net.PacketConn

	mu       sync.Mutex
	pose     Pose
	heard    time.Time
	centre   *Pose
	movedDeg float64
}

// Listen receives "osc" or "opentrack" packets at a UDP address.
func Listen(protocol, address string) (*Tracker, error) {
	conn, err := net.ListenPacket("udp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen for the head tracker: %w\n  fix: close the program that has this port, or change tracker.listen", err)
	}
	t, parse := &Tracker{conn: conn}, parseOSC
	if protocol == "opentrack" {
		parse = parseOpenTrack
	}
	go t.receive(parse)
	return t, nil
}

// Addr is where the tracker listens.
func (t *Tracker) Addr() net.Addr { return t.conn.LocalAddr() }

// Close stops listening.
func (t *Tracker) Close() { _ = t.conn.Close() }

func (t *Tracker) receive(parse func([]byte, *Pose) bool) {
	packet := make([]byte, 1<<16)
	for {
		n, _, err := t.conn.ReadFrom(packet)
		if err != nil {
			return
		}
		if pose, _ := t.Pose(); parse(packet[:n], &pose) && pose.finite() {
			t.move(pose)
		}
	}
}

func (p Pose) finite() bool { return math.Abs(p[0])+math.Abs(p[1])+math.Abs(p[2]) < 1e9 }

func (t *Tracker) move(pose Pose) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.pose, t.heard = pose, time.Now()
	if t.centre == nil {
		t.centre = &pose
	}
	for axis, deg := range pose {
		t.movedDeg = max(t.movedDeg, math.Abs(math.Remainder(deg-t.centre[axis], 360)))
	}
}

// Pose returns the latest pose, and whether it is recent.
func (t *Tracker) Pose() (pose Pose, alive bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.pose, time.Since(t.heard) < silence
}

// Centre makes the present pose the one that movement is measured from.
func (t *Tracker) Centre() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.centre, t.movedDeg = nil, 0
	if time.Since(t.heard) < silence {
		t.centre = new(t.pose)
	}
}

// Moved returns the largest turn about any one axis since Centre, as in Ranjan and Gan (2015),
// and whether the tracker is still sending.
func (t *Tracker) Moved() (deg float64, alive bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.movedDeg, time.Since(t.heard) < silence
}

// parseOpenTrack reads "UDP over network": x, y, z, yaw, pitch and roll as little-endian doubles.
func parseOpenTrack(packet []byte, pose *Pose) bool {
	var values struct{ Position, Angles Pose }
	if _, err := binary.Decode(packet, binary.LittleEndian, &values); err != nil {
		return false
	}
	*pose = values.Angles
	return true
}
