package chain

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

func init() {
	registerStep("fade", "Fades in and out with raised-cosine ramps.", func() Step { return &fadeStep{} })
	registerStep("trim", "Keeps a part of the sound.", func() Step { return &trimStep{} })
	registerStep("delay", "Starts the sound later, by whole samples.", func() Step { return &delayStep{} })
	registerStep("pad", "Adds silence before and after the sound.", func() Step { return &padStep{} })
}

// longestSeconds bounds any duration in a step or generator, and so the memory that a typing error takes.
const longestSeconds = 600

// frameCounter turns durations into whole samples and collects the errors.
type frameCounter struct {
	rateHz int
	err    error
}

func (c *frameCounter) seconds(key string, seconds float64) int {
	if !(seconds >= 0 && seconds <= longestSeconds) {
		c.err = errors.Join(c.err, fmt.Errorf("%s comes to %g s\n  fix: use a duration from 0 to %d s", key, seconds, longestSeconds))
		return 0
	}
	return int(math.Round(seconds * float64(c.rateHz)))
}

func (c *frameCounter) ms(key string, ms float64) int { return c.seconds(key, ms/1000) }

type fadeStep struct {
	InMS  float64 `json:"in_ms" min:"0" doc:"The length of the fade in."`
	OutMS float64 `json:"out_ms" min:"0" doc:"The length of the fade out."`
}

func (s *fadeStep) Prepare(env Env) (Stage, error) {
	count := frameCounter{rateHz: env.RateHz}
	fadeIn, fadeOut := count.ms("in_ms", s.InMS), count.ms("out_ms", s.OutMS)
	if s.InMS == 0 && s.OutMS == 0 {
		return nil, errors.New("the fade has no length\n  fix: give in_ms, out_ms or both")
	}
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) {
		if fadeIn+fadeOut > in.Frames() {
			return audio.Signal{}, fmt.Errorf("fades of %g and %g ms do not fit a sound of %.3f s\n  fix: shorten the fades", s.InMS, s.OutMS, in.Seconds())
		}
		out := in.Map(slices.Clone)
		for _, x := range out.Channels {
			dsp.Fade(x, fadeIn, fadeOut)
		}
		return out, nil
	}, count.err
}

type trimStep struct {
	StartS  float64  `json:"start_s" min:"0" doc:"Where the part starts."`
	EndS    *float64 `json:"end_s" min:"0" doc:"Where the part ends. Without this or length_s, it runs to the end of the sound."`
	LengthS *float64 `json:"length_s" min:"0" doc:"How long the part is, in place of end_s."`
}

func (s *trimStep) Prepare(env Env) (Stage, error) {
	// Positions stay in floating point until the sound has bounded them.
	frames := func(seconds float64) float64 { return math.Round(seconds * float64(env.RateHz)) }
	start, end := frames(s.StartS), math.Inf(1)
	switch {
	case s.EndS != nil && s.LengthS != nil:
		return nil, errors.New("both end_s and length_s are given\n  fix: keep one of them")
	case s.EndS != nil:
		end = frames(*s.EndS)
	case s.LengthS != nil:
		end = start + frames(*s.LengthS)
	}
	if !(start >= 0 && end > start) {
		return nil, fmt.Errorf("nothing lies between %g and %g s\n  fix: start at 0 or later, and end after the start", s.StartS, end/float64(env.RateHz))
	}
	return func(in audio.Signal, note func(string)) (audio.Signal, error) {
		available := float64(in.Frames())
		if start >= available {
			return audio.Signal{}, fmt.Errorf("the part starts at %g s but the sound lasts only %.3f s\n  fix: use an earlier start_s", s.StartS, in.Seconds())
		}
		if end > available && !math.IsInf(end, 1) {
			note(fmt.Sprintf("The sound ends at %.3f s, before the trim's end at %g s.", in.Seconds(), end/float64(env.RateHz)))
		}
		return in.Map(func(x []float64) []float64 { return slices.Clip(x[int(start):int(min(end, available))]) }), nil
	}, nil
}

type delayStep struct {
	MS float64 `json:"ms" required:"true" short:"true" min:"0" doc:"The delay in milliseconds."`
}

func (s *delayStep) Prepare(env Env) (Stage, error) {
	count := frameCounter{rateHz: env.RateHz}
	stage := paddingStage(count.ms("ms", s.MS), 0, 0)
	return stage, count.err
}

type padStep struct {
	StartS  float64 `json:"start_s" min:"0" doc:"The silence before the sound."`
	EndS    float64 `json:"end_s" min:"0" doc:"The silence after the sound."`
	LengthS float64 `json:"length_s" min:"0" doc:"Adds more silence at the end if the whole would be shorter than this."`
}

func (s *padStep) Prepare(env Env) (Stage, error) {
	count := frameCounter{rateHz: env.RateHz}
	stage := paddingStage(count.seconds("start_s", s.StartS), count.seconds("end_s", s.EndS), count.seconds("length_s", s.LengthS))
	return stage, count.err
}

func paddingStage(before, after, least int) Stage {
	return func(in audio.Signal, _ func(string)) (audio.Signal, error) {
		frames := max(before+in.Frames()+after, least)
		if frames == in.Frames() {
			return in, nil
		}
		if err := audio.CheckSize(len(in.Channels), frames); err != nil {
			return audio.Signal{}, err
		}
		out := audio.New(in.RateHz, len(in.Channels), frames)
		for c, x := range in.Channels {
			copy(out.Channels[c][before:], x)
		}
		return out, nil
	}
}
