package protocol

// Sound is one audio file at the rig's rate. Use float WAV: FLAC holds eight channels at most.
type Sound struct {
	Slot string `json:"slot"`
	File Hash   `json:"file"`
	// Channels names each of the file's channels: HeadphoneLeft, HeadphoneRight, a loudspeaker or Source.
	Channels []string `json:"channels"`
	// Live runs while the sound plays, and fades in and out with it.
	Live *Live `json:"live,omitempty"`
}

// Playback has the keys and the meaning of the browser player's settings.
type Playback struct {
	// Switching is "keep" or "restart".
	Switching string  `json:"switching"`
	FadeMS    float64 `json:"fade_ms"`
	Loop      bool    `json:"loop"`
	Waveform  bool    `json:"waveform"`
}

// Preload fetches and verifies files ahead of a Load, without disturbing what plays.
type Preload struct {
	replies[Done]
	Files []Hash `json:"files"`
}

// Load makes one page's sounds ready, in place of the last page's.
//
// All channels of all sounds get one gain, so that differences in level survive. It is GainDB if
// given; or else what puts one sound at LevelDBA; or else what puts full scale at the lowest ceiling.
// Sounds that the limiter would touch are refused.
type Load struct {
	replies[Loaded]
	// Deck is the server's name for this page of this session. Loading it again continues its log.
	Deck     string   `json:"deck"`
	Sounds   []Sound  `json:"sounds"`
	Playback Playback `json:"playback"`
	// LengthS pads shorter sounds with silence, so that their lengths give nothing away.
	LengthS  float64 `json:"length_s,omitempty"`
	LevelDBA float64 `json:"level_dba,omitempty"`
	// LevelSlot is the sound that LevelDBA describes. The default is the loudest.
	LevelSlot string `json:"level_slot,omitempty"`
	// GainDB lets later pages keep the gain that an earlier one was given.
	GainDB *float64 `json:"gain_db,omitempty"`
}

// Loaded is the reply to Load and StartLive.
type Loaded struct {
	DurationsS map[string]float64 `json:"durations_s"`
	GainDB     float64            `json:"gain_db"`
	// LevelsDBA predicts each sound's level, where its outputs are calibrated.
	LevelsDBA map[string]float64 `json:"levels_dba,omitempty"`
	// Live describes the live modes, by slot.
	Live map[string]LiveReport `json:"live,omitempty"`
}

// Play starts a sound, or switches to it. The reply is its entry in the log.
type Play struct {
	replies[Entry]
	Deck string `json:"deck"`
	Slot string `json:"slot"`
}

// Stop fades out.
type Stop struct {
	replies[Entry]
	Deck string `json:"deck"`
}

// SetRegion limits playback to a part of the sounds. A ToS of zero means their end.
type SetRegion struct {
	replies[Entry]
	Deck  string  `json:"deck"`
	FromS float64 `json:"from_s"`
	ToS   float64 `json:"to_s"`
}

// GetPosition asks where playback is.
type GetPosition struct {
	replies[Position]
	Deck string `json:"deck"`
}

// Position is where playback is. Slot is empty in silence.
type Position struct {
	Slot      string  `json:"slot"`
	PositionS float64 `json:"position_s"`
}

// GetPeaks asks for the largest magnitude in each of Count stretches of a sound, to draw its waveform.
type GetPeaks struct {
	replies[[]float64]
	Deck  string `json:"deck"`
	Slot  string `json:"slot"`
	Count int    `json:"count"`
}

// Unload fades out and frees the deck. Its log stays.
type Unload struct {
	replies[Done]
	Deck string `json:"deck"`
}

// Ended says that a sound played to its end.
type Ended struct {
	Deck string `json:"deck"`
	Slot string `json:"slot"`
}

// GetLog asks what was really played. The agent keeps the logs of its last 64 decks, in memory.
type GetLog struct {
	replies[Log]
	Deck string `json:"deck"`
}

// Log is what a deck did, to be stored with the answer.
type Log struct {
	RateHz  int     `json:"rate_hz"`
	Sounds  []Sound `json:"sounds"`
	GainDB  float64 `json:"gain_db"`
	Entries []Entry `json:"entries"`
	// Dropouts and LimitedFrames count those that happened while a sound played.
	Dropouts      int64 `json:"dropouts"`
	LimitedFrames int64 `json:"limited_frames"`
}

// Entry is one thing that happened on a deck.
type Entry struct {
	What string `json:"what"`
	// Frame counts on the sound card's clock, from the latest EntryLoad.
	Frame int64  `json:"frame"`
	Slot  string `json:"slot,omitempty"`
	// PositionS is the place in the sound.
	PositionS float64 `json:"position_s"`
	// Detail is a region's bounds, a mute's reason or a new tuning.
	Detail string `json:"detail,omitempty"`
}

// What an Entry can be.
const (
	EntryLoad    = "load"
	EntryPlay    = "play"
	EntryStop    = "stop"
	EntryRegion  = "region"
	EntryEnded   = "ended"
	EntryTune    = "tune"
	EntryDropout = "dropout"
	EntryMuted   = "muted"
)
