package rig

import (
	"auricle/stimuli/audio"
)

// Virtual describes the acoustics that a virtual rig simulates. Whatever has no file is modelled.
type Virtual struct {
	// Headphone has one response for each seating, used in turn.
	Headphone      []Response `json:"headphone"`
	Isolation      Response   `json:"isolation"`
	Rooms          []Room     `json:"rooms"`
	LatencySamples int        `json:"latency" min:"0" max:"60000"`
	NoiseDB        float64    `json:"noise_db" min:"-300" max:"0"`
	Head           int        `json:"head" min:"0"`
	Headset        string     `json:"headset" enum:"open,closed,in_ear"`
	ReverbS        float64    `json:"reverb_s" min:"0" max:"3"`
	Faults         Faults     `json:"faults"`
}

// Response is a file, and its two channels at the rig's rate.
type Response struct {
	File   string `json:"file" short:"true"`
	Signal audio.Signal
}

// Room holds one loudspeaker's responses at the open ear and at the external microphones.
type Room struct {
	Loudspeaker string   `key:"true"`
	Open        Response `json:"open" short:"true"`
	External    Response `json:"external"`
}

// Faults are planted in a virtual rig, to rehearse or to test what the agent does about them.
type Faults struct {
	// Dead names channels whose cable is out, and Swap two whose cables are exchanged.
	Dead []string `json:"dead"`
	Swap []string `json:"swap"`
	// GainDB is that of the microphones' amplifiers, which clip at full scale.
	GainDB float64 `json:"gain_db" min:"-100" max:"100"`
	// FeedbackDB is the headphone's level at the external microphones, relative to the internal ones.
	FeedbackDB float64 `json:"feedback_db" min:"-300" max:"40"`
	// DropoutsS are the times at which the card loses a block, on its own clock.
	DropoutsS []float64 `json:"dropouts_s" min:"0"`
}

// useBuiltInLab maps the set-up of Ranjan and Gan (2015), section V: five loudspeakers at ear
// height and two raised by 30°, all 1.2 m away. The azimuths are our choice.
func (r *Rig) useBuiltInLab() {
	r.Headphone = &Pair{1, 2}
	r.Microphones = Microphones{Internal: &Pair{1, 2}, External: &Pair{3, 4}}
	r.Loudspeakers = []Loudspeaker{
		{"front", 3, 0, 0, 1.2},
		{"front_left", 4, 30, 0, 1.2},
		{"front_right", 5, -30, 0, 1.2},
		{"rear_left", 6, 120, 0, 1.2},
		{"rear_right", 7, -120, 0, 1.2},
		{"high_left", 8, 45, 30, 1.2},
		{"high_right", 9, -45, 30, 1.2},
	}
	r.Loopback = &Loopback{Out: 10, In: 5}
}
