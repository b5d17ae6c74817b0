package wfs

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Driving holds the filters that make an array radiate one source.
type Driving struct {
	// Filters has a channel for each loudspeaker. Those not listed in Active are silent.
	Filters audio.Signal
	Active  []int
	// Focused is true for a source between the array and the listener.
	Focused bool
	// The pre-filter rises by 3 dB per octave from LowHz to AliasingHz.
	LowHz, AliasingHz float64
	// LatencySamples is how long after the true source's wave the array's arrives.
	LatencySamples int
}

// contribution is one active loudspeaker's part in the driving function.
type contribution struct {
	loudspeaker int
	gain        float64
	distanceM   float64 // from the source
}

// Drive returns the filters for a source that radiates e^(−jkr)/r, as each loudspeaker does.
// A source behind any loudspeaker is a point source, and is played by those that it is behind:
//
//	Q = Δx · √(jk/2π) · √(z2/(z2 + z1)) · (z1/r) · e^(−jkr)/√r
//
// Any other is focused, and is played by those beyond it as the listener sees it:
//
//	Q = Δx · √(−jk/2π) · √(z2/(z2 − z1)) · (z1/r) · e^(+jkr)/√r
//
// Δx is the spacing and r the distance from source to loudspeaker. z1 and z2 are the
// distances of source and listener from the line of the array at that loudspeaker. Each run
// of active loudspeakers is weighted by a Tukey window, whose ends together take the
// fraction taper of it.
//
// This is the paper's equation 1 with the cosine z1/r in place of its z2/r.
func Drive(a Array, source Point, rateHz int, taper float64) (Driving, error) {
	a, err := a.resolve()
	if err != nil {
		return Driving{}, err
	}
	if err := checkDrive(a, source, rateHz, taper); err != nil {
		return Driving{}, err
	}
	var d Driving
	parts := contributions(a, source, false)
	if d.Focused = len(parts) == 0; d.Focused {
		parts = contributions(a, source, true)
	}
	if len(parts) == 0 {
		return Driving{}, fmt.Errorf("no loudspeaker can play a source at %.0f° and %.2f m\n  fix: move it behind the array, or between the array and the listener, or use an array that surrounds the listener",
			source.AzimuthDeg(), source.DistanceM())
	}
	for _, part := range parts {
		d.Active = append(d.Active, part.loudspeaker)
	}
	window := make([]float64, len(a))
	for _, run := range a.runs(d.Active) {
		// The window's zeros fall just outside the run, so that no loudspeaker is wasted.
		for n, weight := range dsp.Tukey(len(run)+2, taper)[1 : len(run)+1] {
			window[run[n]] = weight
		}
	}
	for i := range parts {
		parts[i].gain *= window[parts[i].loudspeaker]
	}
	d.setLimits(a, source, parts)
	d.setFilters(len(a), parts, rateHz)
	return d, nil
}

func checkDrive(a Array, source Point, rateHz int, taper float64) error {
	if rateHz < 8000 || rateHz > 384000 {
		return fmt.Errorf("the sample rate is %d Hz\n  fix: use one from 8000 to 384000 Hz", rateHz)
	}
	if !(taper >= 0 && taper <= 1) {
		return fmt.Errorf("the taper is %g\n  fix: give a fraction from 0 to 1, such as 0.5", taper)
	}
	for i, l := range a {
		if l.Position.minus(source).DistanceM() < nearestM {
			return fmt.Errorf("the source is on top of loudspeaker %d\n  fix: move it at least %g m away", i+1, nearestM)
		}
	}
	return source.check("the source")
}

// contributions selects the loudspeakers, by the criteria of Spors (2007) that the paper
// cites, and gives each the part of its driving function that is the same at all frequencies.
func contributions(a Array, source Point, focused bool) []contribution {
	const grazingM = 1e-9
	var parts []contribution
	for i, l := range a {
		facing, ray := Polar(l.FacingDeg, 1), l.Position.minus(source)
		r, z1, z2 := ray.DistanceM(), ray.dot(facing), -l.Position.dot(facing)
		beyond := z1 + z2
		if focused {
			// A stretch that sees source and listener side by side would get an endless gain.
			z1, beyond = -z1, max(beyond, source.DistanceM()/4)
		}
		if z1 > grazingM && (!focused || ray.dot(source) > 0) {
			parts = append(parts, contribution{i, l.SpacingM * math.Sqrt(z2/beyond) * z1 / r / math.Sqrt(r), r})
		}
	}
	return parts
}

// setLimits finds where the array stops acting as a line, whose slope the pre-filter undoes.
// Above c/(2Δx) its loudspeakers add up in power. Towards 0 Hz they add up in phase, so the
// pre-filter levels off where that gives the true source's level:
//
//	√(k/2π) · Σ gain/(loudspeaker's distance) = 1/(source's distance)
func (d *Driving) setLimits(a Array, source Point, parts []contribution) {
	inPhase, spacingM := 0.0, 0.0
	for _, part := range parts {
		l := a[part.loudspeaker]
		inPhase += part.gain * source.DistanceM() / l.Position.DistanceM()
		spacingM += l.SpacingM / float64(len(parts))
	}
	d.AliasingHz = speedOfSound / (2 * spacingM)
	d.LowHz = min(speedOfSound/(inPhase*inPhase), d.AliasingHz)
}

func (d *Driving) setFilters(loudspeakers int, parts []contribution, rateHz int) {
	filter, lead := prefilter(d.LowHz, d.AliasingHz, rateHz)
	samplesPerM, predelay := float64(rateHz)/speedOfSound, 0
	if d.Focused {
		// Reversing time conjugates the spectrum. The farthest loudspeaker starts first.
		slices.Reverse(filter)
		lead = len(filter) - 1 - lead
		for _, part := range parts {
			predelay = max(predelay, int(math.Ceil(part.distanceM*samplesPerM)))
		}
		samplesPerM = -samplesPerM
	}
	d.LatencySamples = lead + predelay + sincLead
	d.Filters = audio.Signal{RateHz: rateHz, Channels: make([][]float64, loudspeakers)}
	for _, part := range parts {
		d.Filters.Channels[part.loudspeaker] = dsp.Convolve(filter, delayLine(float64(predelay)+part.distanceM*samplesPerM, part.gain))
	}
	pad(d.Filters)
}

// prefilter returns √(jk/2π) = √(jf/c) within limits, and the tap that is its time zero:
//
//	|H| = √(|lowHz + j·min(f, highHz)| / c),  arg H = ½·atan(f/lowHz)
//
// The phase fades to zero over the octave above highHz.
func prefilter(lowHz, highHz float64, rateHz int) (filter []float64, lead int) {
	lead, taps := rateHz*3/2000, rateHz*15/1000
	size := dsp.NextPowerOfTwo(8 * taps)
	spectrum := dsp.Spectrum{RateHz: rateHz, Size: size, Bins: make([]complex128, size/2+1)}
	phaseEndHz := min(2*highHz, float64(rateHz)/2)
	for k := range spectrum.Bins {
		f := spectrum.FrequencyHz(k)
		fade := math.Sin(math.Pi / 2 * min(1, max(0, 2-2*f/phaseEndHz)))
		phase := fade*fade*math.Atan2(f, lowHz)/2 - 2*math.Pi*float64(k*lead)/float64(size)
		spectrum.Bins[k] = cmplx.Rect(math.Sqrt(math.Hypot(lowHz, min(f, highHz))/speedOfSound), phase)
	}
	filter = spectrum.Samples()[:taps]
	dsp.Fade(filter, lead/2, taps/2)
	return filter, lead
}

// sincLead is the delay that delayLine adds, to make room for its interpolation.
const sincLead = 24

// delayLine returns a gain and a delay of samples + sincLead, as a sinc under a Blackman window.
func delayLine(samples, gain float64) []float64 {
	whole := int(samples)
	h := make([]float64, whole+2*sincLead+1)
	for n := whole + 1; n < len(h); n++ {
		t := math.Pi * (float64(n-sincLead) - samples)
		h[n] = gain * (0.42 + 0.5*math.Cos(t/sincLead) + 0.08*math.Cos(2*t/sincLead))
		if t != 0 {
			h[n] *= math.Sin(t) / t
		}
	}
	return h
}

// pad lengthens the channels of s to the longest.
func pad(s audio.Signal) {
	frames := 0
	for _, channel := range s.Channels {
		frames = max(frames, len(channel))
	}
	for c, channel := range s.Channels {
		s.Channels[c] = append(channel, make([]float64, frames-len(channel))...)
	}
}
