package protocol

// The names of a rig's channels. A loudspeaker's channel has the loudspeaker's name.
const (
	HeadphoneLeft  = "headphone.left"
	HeadphoneRight = "headphone.right"
	InternalLeft   = "internal.left"
	InternalRight  = "internal.right"
	ExternalLeft   = "external.left"
	ExternalRight  = "external.right"
	Loopback       = "loopback"
	// Source is not an output: it is the channel of a sound that feeds its live mode.
	Source = "source"
)

// Rig says what a lab has.
type Rig struct {
	Name   string `json:"name"`
	Device string `json:"device"`
	// Virtual is true if the acoustics are simulated, which reports must say.
	Virtual      bool          `json:"virtual"`
	RateHz       int           `json:"rate_hz"`
	Headphone    bool          `json:"headphone"`
	Internal     bool          `json:"internal"`
	External     bool          `json:"external"`
	Loopback     bool          `json:"loopback"`
	Tracker      bool          `json:"tracker"`
	Loudspeakers []Loudspeaker `json:"loudspeakers,omitempty"`
}

// Loudspeaker is seen from the listener. Azimuth runs counter-clockwise: 90° is on the left.
type Loudspeaker struct {
	Name         string  `json:"name"`
	AzimuthDeg   float64 `json:"azimuth_deg"`
	ElevationDeg float64 `json:"elevation_deg"`
	DistanceM    float64 `json:"distance_m"`
}

// Hello is the first message on each link.
type Hello struct {
	// Boot is new each time the agent starts. If it is unchanged, the agent still has its logs.
	Boot   string `json:"boot"`
	Status Status `json:"status"`
}

// GetStatus asks for the rig's state.
type GetStatus struct{ replies[Status] }

// Status is the rig's state.
type Status struct {
	Rig Rig `json:"rig"`
	// Muted is one of the reasons for a mute, or empty.
	Muted string `json:"muted,omitempty"`
	Deck  string `json:"deck,omitempty"`
	// LatencySamples is the round trip, or −1 while it is unknown.
	LatencySamples int `json:"latency_samples"`
	// Calibration holds the calibrated outputs: the dBA that an A-weighted level of 0 dBFS would give.
	Calibration map[string]float64 `json:"calibration"`
}

// Mute silences every output at once, ends what is running and unloads the deck.
type Mute struct{ replies[Done] }

// Resume lifts a mute. Nothing plays until it is asked for again.
type Resume struct{ replies[Done] }

// Cancel ends the long command that is running, if there is one.
type Cancel struct{ replies[Done] }

// The reasons for a mute. Each lasts until [Resume], except MutedLink, which the next link lifts.
const (
	MutedStop       = "stop"
	MutedLink       = "link"
	MutedDivergence = "divergence"
	MutedFeedback   = "feedback"
	// MutedDevice means that the sound card stopped.
	MutedDevice = "device"
)

// Muted says that the rig has fallen silent.
type Muted struct {
	Reason string `json:"reason"`
	// Message gives the cause and the fix.
	Message string `json:"message"`
}

// Simulate seats another modelled listener in a virtual rig. Head 0 is the generic head.
type Simulate struct {
	replies[Done]
	Head int `json:"head"`
}

// Progress says what a long command is doing.
type Progress struct {
	Text string `json:"text"`
}

// Watch starts or stops [Telemetry], which each new link starts without.
type Watch struct {
	replies[Done]
	On bool `json:"on"`
}

// Telemetry comes five times a second. Levels are in dBFS, and no lower than −200.
type Telemetry struct {
	// PeakDB is each channel's peak since the last telemetry, by name.
	PeakDB map[string]float64 `json:"peak_db,omitempty"`
	// Spectrum has third-octave levels of the internal microphones, or else of the headphone.
	Spectrum []Curve `json:"spectrum,omitempty"`
	// ErrorDB is the adaptive equaliser's error over its target at each ear, while it plays.
	ErrorDB []float64 `json:"error_db,omitempty"`
	// Held says that adaptation is frozen, because a dropout changed the latency.
	Held bool `json:"held,omitempty"`
	// AzimuthsDeg is the direction that parametric hear-through finds in each band.
	AzimuthsDeg []float64 `json:"azimuths_deg,omitempty"`
	// HeadDeg is yaw, pitch and roll, while a tracker sends them.
	HeadDeg []float64 `json:"head_deg,omitempty"`
	// Dropouts and LimitedFrames count from the agent's start.
	Dropouts      int64 `json:"dropouts"`
	LimitedFrames int64 `json:"limited_frames"`
}

// Curve is a level against frequency, ready to plot.
type Curve struct {
	Name        string    `json:"name"`
	FrequencyHz []float64 `json:"frequency_hz"`
	DB          []float64 `json:"db"`
}

func (Hello) event()     {}
func (Muted) event()     {}
func (Progress) event()  {}
func (Telemetry) event() {}
func (Ended) event()     {}
