package chain

import (
	"fmt"
	"math"

	"auricle/stimuli/audio"
)

func init() {
	registerStep("align", "Shifts the sound by whole samples and sets its length, to match another. The report says so.", func() Step { return &alignStep{} })
}

type alignStep struct {
	ShiftMS float64 `json:"shift_ms" short:"true" doc:"How much later the sound starts. A negative shift cuts its start."`
	LengthS float64 `json:"length_s" min:"0" doc:"The length that it is then cut or padded to. 0 keeps its end."`
}

func (s *alignStep) Prepare(env Env) (Stage, error) {
	count := frameCounter{rateHz: env.RateHz}
	shift, length := count.ms("shift_ms", math.Abs(s.ShiftMS)), count.seconds("length_s", s.LengthS)
	if s.ShiftMS < 0 {
		shift = -shift
	}
	return func(in audio.Signal, note func(string)) (audio.Signal, error) {
		frames := in.Frames() + shift
		if frames <= 0 {
			return audio.Signal{}, fmt.Errorf("a shift of %g ms leaves nothing of a sound of %.3f s\n  fix: shift it less", s.ShiftMS, in.Seconds())
		}
		if shift != 0 {
			note(fmt.Sprintf("The sound was shifted by %+.2f ms (%+d samples) to align it.", s.ShiftMS, shift))
		}
		if length > 0 && length != frames {
			note(fmt.Sprintf("The sound's length was changed from %.3f s to %.3f s, at its end.", float64(frames)/float64(in.RateHz), s.LengthS))
			frames = length
		}
		if err := audio.CheckSize(len(in.Channels), frames); err != nil {
			return audio.Signal{}, err
		}
		out := audio.New(in.RateHz, len(in.Channels), frames)
		for c, x := range in.Channels {
			copy(out.Channels[c][min(max(shift, 0), frames):], x[max(-shift, 0):])
		}
		return out, nil
	}, count.err
}
