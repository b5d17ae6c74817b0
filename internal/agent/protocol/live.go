package protocol

// The live modes, with the responses that each needs. NAME is Live.Loudspeaker.
const (
	// ModeAdaptive plays the source as if from NAME, adapting to the microphones while it estimates
	// real sound online. It needs hptf and brir.NAME, and external.NAME on a rig with those microphones.
	ModeAdaptive = "adaptive"
	// ModeAllPass is all-pass hear-through, mixed with the source as if from NAME. It needs hptf,
	// isolation, open.NAME and external.NAME.
	ModeAllPass = "all_pass"
	// ModeParametric is directional hear-through, mixed likewise. It needs hptf, isolation and open.NAME, and
	// circle.open, circle.external and circle.brir, or those three responses for each level loudspeaker.
	ModeParametric = "parametric"
	// ModeWFS plays the source from a point, over the frontal loudspeakers and virtual copies of them at the
	// sides and behind. It needs hptf, and open. and brir. for each level loudspeaker.
	ModeWFS = "wfs"
)

// Live describes processing that runs on the rig as the sound plays.
type Live struct {
	Mode string `json:"mode"`
	// Responses are the subject's measurements, by the names that Measure gave them. Only those needed
	// are fetched. A virtual rig supplies missing ones from its simulation, and says so.
	Responses map[string]Hash `json:"responses,omitempty"`
	// Loudspeaker is the one that the virtual source imitates. The default is the rig's first.
	Loudspeaker string `json:"loudspeaker,omitempty"`
	// ResponseMS truncates the loudspeakers' responses. Zero means 30.
	ResponseMS float64 `json:"response_ms,omitempty"`
	// FromZero makes the adaptive equaliser start from silence, and not from the best fixed filter.
	FromZero bool `json:"from_zero,omitempty"`
	// AzimuthDeg and DistanceM place the source of ModeWFS. A distance of zero means 2.5 m.
	AzimuthDeg float64 `json:"azimuth_deg,omitempty"`
	DistanceM  float64 `json:"distance_m,omitempty"`
	Tuning     Tuning  `json:"tuning"`
}

// Tuning is what can change, without a click, while a live mode runs.
type Tuning struct {
	// Effect tags the source: a preset of the tagging study such as "reverb1", a comb filter such as
	// "comb_chorus", or "wah". Empty means none.
	Effect string `json:"effect,omitempty"`
	// Parameters replace the effect's numbers, by the keys of its chain step, such as "delay_ms".
	Parameters map[string]float64 `json:"parameters,omitempty"`
	// SourceDB and AmbientDB are gains of the source and of the hear-through, from −100 to 12.
	SourceDB  float64 `json:"source_db,omitempty"`
	AmbientDB float64 `json:"ambient_db,omitempty"`
}

// LiveDeck is the name of the deck that StartLive loads, and of its one slot.
const LiveDeck = "live"

// StartLive runs a live mode on its own, until LiveDeck is stopped or unloaded.
type StartLive struct {
	replies[Loaded]
	Live Live `json:"live"`
	// Source is a mono file, which loops.
	Source Hash `json:"source,omitempty"`
	// Generate makes a source in its place: "noise", "speech" or "none". The default is noise, or none in hear-through.
	Generate string  `json:"generate,omitempty"`
	LevelDBA float64 `json:"level_dba,omitempty"`
}

// Tune changes the live mode of a loaded sound.
type Tune struct {
	replies[Done]
	Deck   string `json:"deck"`
	Slot   string `json:"slot"`
	Tuning Tuning `json:"tuning"`
}

// LiveReport says what to expect of a live mode on this rig.
type LiveReport struct {
	LatencySamples int `json:"latency_samples"`
	// TooLate says that the latency is too long for transparent hear-through.
	TooLate bool `json:"too_late,omitempty"`
	// Comb is then the predicted level at the ear, relative to the open ear.
	Comb *Curve `json:"comb,omitempty"`
	// Notes are for the experimenter.
	Notes []string `json:"notes,omitempty"`
}
