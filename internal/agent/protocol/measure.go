package protocol

// Check tests the wiring with a quiet sweep on each output in turn. The headset must be worn.
type Check struct{ replies[Wiring] }

// Wiring is the result of a Check.
type Wiring struct {
	Paths    []Path    `json:"paths,omitempty"`
	Findings []Finding `json:"findings,omitempty"`
	// LatencySamples is the round trip, or −1 if it is unknown.
	LatencySamples int `json:"latency_samples"`
}

// Path says how strongly each microphone heard one output.
type Path struct {
	Output string             `json:"output"`
	GainDB map[string]float64 `json:"gain_db"`
}

// The kinds of measurement, with what the subject wears and the responses that result.
const (
	// KindHeadphone (headset on) gives Seating, and HPTF: the average with the Earlier seatings.
	KindHeadphone = "headphone"
	// KindRoom (headset on) gives BRIR and External for one loudspeaker.
	KindRoom = "room"
	// KindOpen (headset off, microphones in the ears) gives Open for one loudspeaker.
	KindOpen = "open"
	// KindIsolation (headset on) is KindRoom, and also gives Isolation. Earlier is that loudspeaker's Open.
	KindIsolation = "isolation"
	// KindOpenNoise (headset off) gives OpenNoise: a recording of independent noise from every loudspeaker.
	KindOpenNoise = "open_noise"
	// KindIsolationNoise (headset on) gives Isolation, with minimum phase. Earlier is the OpenNoise.
	KindIsolationNoise = "isolation_noise"
	// KindElectrical gives Electrical: the loopback's response, which peaks at sample 64.
	KindElectrical = "electrical"
)

// The names of responses. Those that end in a dot are followed by a loudspeaker's name.
// Each is a float WAV file at true gain, left ear first, with the latency removed.
const (
	HPTF       = "hptf"
	Seating    = "seating"
	Isolation  = "isolation"
	Electrical = "electrical"
	OpenNoise  = "open_noise"
	BRIR       = "brir."     // at the ear, under the headset
	External   = "external." // outside the shell
	Open       = "open."     // at the ear, without the headset
	// Circle, before BRIR, External or Open less its dot, holds 24 directions end to end, from 0° in
	// steps of 15°. The agent does not measure these, but live modes prefer them to loudspeakers.
	Circle = "circle."
)

// Measure takes one measurement. A take with a dropout or a head movement is repeated, up to
// five times in all. The agent keeps no state between steps, so a retake is the same command again.
type Measure struct {
	replies[Measured]
	Kind        string `json:"kind"`
	Loudspeaker string `json:"loudspeaker,omitempty"`
	// Earlier holds the results of earlier steps that this kind builds on.
	Earlier []Hash `json:"earlier,omitempty"`
	// Seconds is the length of the sweep or the noise. Zero means 2 for a headphone, and otherwise 8.
	Seconds float64 `json:"seconds,omitempty"`
	// LengthMS truncates the response. Zero keeps it until it sinks into the noise.
	LengthMS float64 `json:"length_ms,omitempty"`
}

// Measured is the result of a Measure.
type Measured struct {
	// Responses have been delivered to the server. There are none if a finding is fatal.
	Responses map[string]Hash `json:"responses,omitempty"`
	Curves    []Curve         `json:"curves,omitempty"`
	Findings  []Finding       `json:"findings,omitempty"`
	// SNRDB is the response's peak over its noise, by microphone.
	SNRDB          map[string]float64 `json:"snr_db,omitempty"`
	LatencySamples int                `json:"latency_samples"`
	// PeakDB is the level at which the sweep was played, in dBFS.
	PeakDB float64 `json:"peak_db"`
	// Repeats counts the takes that were thrown away.
	Repeats int `json:"repeats"`
}

// Finding is something wrong with a measurement or the wiring.
type Finding struct {
	Code    string `json:"code"`
	Channel string `json:"channel,omitempty"`
	// Fatal means that the result must not be used.
	Fatal bool   `json:"fatal"`
	Cause string `json:"cause"`
	Fix   string `json:"fix"`
}

// The codes of a Finding.
const (
	FoundClipping      = "clipping"
	FoundLowSNR        = "low_snr"
	FoundDead          = "dead"
	FoundSwapped       = "swapped"
	FoundDropout       = "dropout"
	FoundHeadMoved     = "head_moved"
	FoundTrackerSilent = "tracker_silent"
	FoundNoLoopback    = "no_loopback"
	FoundUnheard       = "unheard"
	FoundMisaligned    = "misaligned"
)

func (f Finding) Error() string { return f.Cause + "\n  fix: " + f.Fix }

// PlayNoise plays the calibration noise on one output, and replies when it has ended.
type PlayNoise struct {
	replies[Noise]
	Output string `json:"output"`
	// Seconds is 10 if zero.
	Seconds float64 `json:"seconds,omitempty"`
}

// Noise is the reply to PlayNoise.
type Noise struct {
	// SimulatedDBA is what a virtual rig's meter read.
	SimulatedDBA *float64 `json:"simulated_dba,omitempty"`
}

// Calibrate gives the meter's reading of the last PlayNoise on that output, and cancels that if it
// still plays. The agent keeps the reading beside the rig file.
type Calibrate struct {
	replies[Status]
	Output     string  `json:"output"`
	ReadingDBA float64 `json:"reading_dba"`
}
