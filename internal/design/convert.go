package design

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/chain"
	"auricle/stimuli/dsp"
)

// Conversion turns an audio file, or one direction of a SOFA file, into WAV.
type Conversion struct {
	In, Out string
	RateHz  *int // nil keeps the rate
	// Direction selects within a SOFA file; nil is the front.
	Direction *chain.Direction
	// Response makes resampling keep the frequency response and not the sample values.
	// It is implied for SOFA files.
	Response bool
	// Bits is 16, 24 or 32 for integer samples, or 0 for 32-bit float.
	Bits int
}

// Run converts the file. It prints what it wrote to stdout and what it changed to stderr.
func (c Conversion) Run(stdout, stderr io.Writer) error {
	if ext := strings.ToLower(filepath.Ext(c.Out)); slices.Contains([]string{".flac", ".mp3", ".aif", ".aiff", ".ogg", ".opus", ".m4a", ".sofa"}, ext) {
		return fmt.Errorf("%s: the result is a WAV file, not %s\n  fix: end the name in .wav", c.Out, ext)
	}
	s, isResponse, err := c.read(stderr)
	if err != nil {
		return err
	}
	if c.RateHz != nil && *c.RateHz != s.RateHz {
		if s, err = resample(s, *c.RateHz, isResponse, stderr); err != nil {
			return fmt.Errorf("%s: %w", c.In, err)
		}
	}
	err = WriteFile(c.Out, func(w io.Writer) error {
		if c.Bits == 0 {
			return audiofile.WriteWAV(w, s)
		}
		return audiofile.WritePCMWAV(w, s, c.Bits)
	})
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(stdout, "%s: %d × %d samples at %d Hz (%.3f s), peak %.1f dBFS\n",
		c.Out, len(s.Channels), s.Frames(), s.RateHz, s.Seconds(), dsp.DB(s.Peak()))
	return err
}

func (c Conversion) read(stderr io.Writer) (s audio.Signal, isResponse bool, err error) {
	s, file, err := readAudioOrSOFA(c.In)
	switch {
	case err != nil:
		return s, false, err
	case file == nil && c.Direction != nil:
		return s, false, fmt.Errorf("%s is not a SOFA file, so it has no directions\n  fix: leave out --azimuth and --elevation", c.In)
	case file == nil:
		return s, c.Response, nil
	}
	var wanted chain.Direction
	if c.Direction != nil {
		wanted = *c.Direction
	}
	match, err := file.Nearest(wanted.AzimuthDeg, wanted.ElevationDeg)
	if err != nil {
		return s, false, fmt.Errorf("%s: %w", c.In, err)
	}
	for _, note := range file.Notes {
		fmt.Fprintln(stderr, note)
	}
	if file.Directional {
		fmt.Fprintf(stderr, "The nearest direction is azimuth %.1f°, elevation %.1f°: %.1f° from azimuth %g°, elevation %g°.\n",
			match.AzimuthDeg, match.ElevationDeg, match.OffDeg, wanted.AzimuthDeg, wanted.ElevationDeg)
	} else {
		fmt.Fprintf(stderr, "The file has no directions; this is measurement 1 of %d.\n", len(file.Measurements))
	}
	return match.Signal, true, nil
}

func resample(s audio.Signal, rateHz int, isResponse bool, stderr io.Writer) (audio.Signal, error) {
	const lowestRateHz = 1000
	if rateHz < lowestRateHz {
		return s, fmt.Errorf("a sample rate of %d Hz is too low for audio\n  fix: give the rate in hertz, such as 48000", rateHz)
	}
	if !isResponse {
		return dsp.Resample(s, rateHz)
	}
	out, lead, err := dsp.ResampleResponse(s, rateHz)
	if err != nil {
		return out, err
	}
	fmt.Fprintf(stderr, "Converted from %d Hz as an impulse response: the samples are scaled by %.2f dB to keep the frequency response.\n",
		s.RateHz, dsp.DB(float64(s.RateHz)/float64(rateHz)))
	if lead > 0 {
		fmt.Fprintf(stderr, "It starts so early that it is delayed by %d samples to keep its pre-ringing.\n", lead)
	}
	return out, nil
}
