// Package rig reads the file that describes a lab: its sound card, and what is on each channel.
package rig

import (
	"fmt"
	"slices"

	"auricle/experiments/decode"
	"auricle/internal/agent/protocol"
)

// VirtualDevice is the name of the device that simulates a lab.
const VirtualDevice = "virtual"

// Rig is a rig file. Channels count from 1, as on the sound card's panel.
type Rig struct {
	Name         string        `json:"name" doc:"What the console calls the rig. Default: the file's name."`
	Device       string        `json:"device" required:"true" doc:"Part of a name from auricle-agent devices, or default, or virtual."`
	InputDevice  string        `json:"input_device" doc:"Where the system lists the card's inputs under another name."`
	Backend      string        `json:"backend" enum:"alsa,jack,coreaudio,wasapi" doc:"Default: the first that works."`
	RateHz       int           `json:"sample_rate" min:"16000" max:"192000"`
	BlockFrames  int           `json:"block_frames" min:"16" max:"4096"`
	Headphone    *Pair         `json:"headphone"`
	Microphones  Microphones   `json:"microphones"`
	Loudspeakers []Loudspeaker `json:"loudspeakers"`
	Loopback     *Loopback     `json:"loopback"`
	Tracker      *Tracker      `json:"tracker"`
	Ceiling      Ceiling       `json:"ceiling"`
	Virtual      Virtual       `json:"virtual"`

	// Path is the file's, and Warnings say what was assumed in reading it.
	Path     string
	Warnings []string
}

// Pair is the channels of two ears.
type Pair struct {
	Left  int `json:"left" required:"true" min:"1" max:"128" doc:"It is the left ear's channel, counted from 1."`
	Right int `json:"right" required:"true" min:"1" max:"128" doc:"It is the right ear's channel, counted from 1."`
}

// Microphones are those at the ears, and those outside the headset's shells.
type Microphones struct {
	Internal *Pair `json:"internal"`
	External *Pair `json:"external"`
}

// Loudspeaker is seen from the listener. Azimuth runs counter-clockwise.
type Loudspeaker struct {
	Name         string  `key:"true"`
	Channel      int     `json:"channel" required:"true" min:"1" max:"128" doc:"It is the output, counted from 1."`
	AzimuthDeg   float64 `json:"azimuth" required:"true" min:"-360" max:"360" doc:"It is in degrees: 0 is ahead and 90 is on the left."`
	ElevationDeg float64 `json:"elevation" min:"-90" max:"90"`
	DistanceM    float64 `json:"distance_m" min:"0.3" max:"10"`
}

// SetDefaults is called by the decoder.
func (l *Loudspeaker) SetDefaults() { l.DistanceM = 1.2 }

// Loopback is a cable from an output to an input.
type Loopback struct {
	Out int `json:"out" required:"true" min:"1" max:"128" doc:"It is the output that the cable leaves."`
	In  int `json:"in" required:"true" min:"1" max:"128" doc:"It is the input that the cable enters."`
}

// Tracker is where a head tracker sends its OSC or OpenTrack packets.
type Tracker struct {
	Protocol string  `json:"protocol" required:"true" enum:"osc,opentrack" doc:"It is osc or opentrack."`
	Listen   string  `json:"listen" required:"true" doc:"It is a UDP address, such as 127.0.0.1:4242."`
	MaxDeg   float64 `json:"max_deg" min:"0.1" max:"90"`
}

// SetDefaults is called by the decoder.
func (t *Tracker) SetDefaults() { t.MaxDeg = 5 }

// Ceiling is the highest peak that the limiter lets out.
type Ceiling struct {
	DBSPL          float64 `json:"db_spl" min:"60" max:"115"`
	UncalibratedDB float64 `json:"uncalibrated_db" min:"-60" max:"0"`
}

// Channel is a named connection. Number is 0 if the rig does not have it.
type Channel struct {
	Name   string
	Number int
}

// Places in the lists of Outputs and Inputs. Each pair has its right ear next, and the loopback comes last.
const (
	Headphone        = 0
	FirstLoudspeaker = 2
	Internal         = 0
	External         = 2
	LoopbackIn       = 4
)

// Outputs lists the headphone, the loudspeakers and the loopback.
func (r *Rig) Outputs() []Channel {
	channels := r.Headphone.channels(protocol.HeadphoneLeft, protocol.HeadphoneRight)
	for _, l := range r.Loudspeakers {
		channels = append(channels, Channel{l.Name, l.Channel})
	}
	return append(channels, Channel{protocol.Loopback, r.loopback().Out})
}

// Inputs lists the internal microphones, the external ones and the loopback.
func (r *Rig) Inputs() []Channel {
	return slices.Concat(
		r.Microphones.Internal.channels(protocol.InternalLeft, protocol.InternalRight),
		r.Microphones.External.channels(protocol.ExternalLeft, protocol.ExternalRight),
		[]Channel{{protocol.Loopback, r.loopback().In}})
}

func (r *Rig) loopback() Loopback {
	if r.Loopback == nil {
		return Loopback{}
	}
	return *r.Loopback
}

func (p *Pair) channels(left, right string) []Channel {
	if p == nil {
		p = &Pair{}
	}
	return []Channel{{left, p.Left}, {right, p.Right}}
}

// Audible lists the outputs that a listener hears.
func (r *Rig) Audible() []Channel {
	return slices.DeleteFunc(r.Outputs(), func(c Channel) bool { return c.Number == 0 || c.Name == protocol.Loopback })
}

// Index returns the place of a connected channel in a list, or −1.
func Index(channels []Channel, name string) int {
	return slices.IndexFunc(channels, func(c Channel) bool { return c.Name == name && c.Number > 0 })
}

// Names lists the connected channels.
func Names(channels []Channel) []string {
	var names []string
	for _, c := range channels {
		if c.Number > 0 {
			names = append(names, c.Name)
		}
	}
	return names
}

// Highest is how many channels a device needs to serve these.
func Highest(channels []Channel) (count int) {
	for _, c := range channels {
		count = max(count, c.Number)
	}
	return count
}

// IsVirtual reports whether the lab is simulated.
func (r *Rig) IsVirtual() bool { return r.Device == VirtualDevice }

// Describe says what the rig has, for the server.
func (r *Rig) Describe() protocol.Rig {
	d := protocol.Rig{
		Name: r.Name, Device: r.Device, Virtual: r.IsVirtual(), RateHz: r.RateHz, Headphone: r.Headphone != nil,
		Internal: r.Microphones.Internal != nil, External: r.Microphones.External != nil,
		Loopback: r.Loopback != nil, Tracker: r.Tracker != nil,
	}
	for _, l := range r.Loudspeakers {
		d.Loudspeakers = append(d.Loudspeakers, protocol.Loudspeaker{Name: l.Name, AzimuthDeg: l.AzimuthDeg, ElevationDeg: l.ElevationDeg, DistanceM: l.DistanceM})
	}
	return d
}

// FindAudible returns the place among the Outputs of a headphone side or a loudspeaker.
func (r *Rig) FindAudible(name string) (int, error) {
	if Index(r.Audible(), name) < 0 {
		return 0, fmt.Errorf("the rig %q has no output called %q\n  fix: %s", r.Name, name, decode.Suggest(name, Names(r.Audible())))
	}
	return Index(r.Outputs(), name), nil
}
