package render

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/chain"
	"auricle/stimuli/dsp"
	"auricle/stimuli/sofa"
)

// defaultRateHz is for an experiment with no sample_rate and no files.
const defaultRateHz = 48000

// chooseRate takes the experiment's rate, or else that of its first readable file, materials before responses.
func (j *job) chooseRate() {
	j.rateHz = cmp.Or(j.e.SampleRate, defaultRateHz)
	if j.e.SampleRate != 0 {
		return
	}
	var materials, responses []string
	for _, s := range j.e.Stimuli() {
		recipe := j.e.Recipe(s)
		materials = append(materials, recipe.Source.File)
		for _, part := range recipe.Parts {
			materials = append(materials, part.Source.File)
		}
		describer{func(path string) string { responses = append(responses, path); return "" }, j.measured}.recipe(recipe)
	}
	for _, path := range slices.Concat(materials, responses) {
		if path == "" {
			continue
		}
		if d, err := j.decode(path); err == nil {
			j.rateHz, j.rateFrom = d.rateHz(), path
			return
		}
	}
}

// decoded is an audio file, or else a SOFA file.
type decoded struct {
	signal audio.Signal
	sofa   *sofa.File
}

func (d decoded) rateHz() int {
	if d.sofa != nil {
		return d.sofa.RateHz
	}
	return d.signal.RateHz
}

func (j *job) decode(path string) (decoded, error) {
	return j.decoded.get(path, func() (d decoded, err error) {
		data, err := j.read(path)
		switch {
		case err != nil:
		case sofa.Is(data):
			d.sofa, err = sofa.Decode(path, data)
		default:
			d.signal, err = audiofile.Decode(path, data)
		}
		return d, err
	})
}

type loaded struct {
	signal audio.Signal
	notes  []string
}

// load returns a source at the experiment's rate. A response is converted so as to keep its
// frequency response, where a material keeps its sample values.
func (j *job) load(s chain.Source, response bool, notes *notebook) (audio.Signal, error) {
	cache := &j.materials
	if response {
		cache = &j.responses
	}
	l, err := cache.get(hashOf(j.describer().source(s)), func() (l loaded, err error) {
		var own notebook
		if err := j.spent.hold(0); response && err != nil {
			return l, err
		}
		switch {
		case s.Generator != nil:
			l.signal, err = j.generate(s, &own)
		case s.File != "":
			l.signal, err = j.loadFile(s, response, &own)
		case s.Subject != "" && j.measured(s) != "":
			l.signal, err = j.loadMeasured(s, &own)
		case s.Fallback != nil:
			own.add(fmt.Sprintf("Subjects were not measured, so the fallback stands in for subject.%s.", s.Subject))
			l.signal, err = j.load(*s.Fallback, response, &own) // which counts it
			return loaded{l.signal, own.lines}, err
		case s.Subject != "":
			err = fmt.Errorf("subject.%s needs a measurement of each subject\n  fix: run the experiment on a rig, or give it a fallback, as in {subject: %[1]s, fallback: generic.wav}", s.Subject)
		default:
			err = errIncomplete
		}
		if response && err == nil {
			if err = j.spent.hold(samplesOf(l.signal)); err != nil {
				l.signal = audio.Signal{}
			}
		}
		l.notes = own.lines
		return l, err
	})
	notes.add(l.notes...)
	return l.signal, err
}

func (j *job) generate(s chain.Source, notes *notebook) (audio.Signal, error) {
	if m, ok := s.Generator.(chain.Modelled); ok {
		notes.add(fmt.Sprintf("Not recorded or measured: %s.", m.Label()))
	}
	if s.Direction == nil {
		return s.Generator.Generate(j.rateHz)
	}
	if g, ok := s.Generator.(chain.DirectionalGenerator); ok {
		return g.GenerateAt(j.rateHz, *s.Direction)
	}
	return audio.Signal{}, errors.New("this generator has no directions\n  fix: remove azimuth and elevation")
}

func (j *job) loadFile(s chain.Source, response bool, notes *notebook) (audio.Signal, error) {
	signal, err := j.pick(s, notes)
	switch {
	case err != nil || signal.RateHz == j.rateHz:
		return signal, err
	case j.e.SampleRate == 0 && j.subject.RateHz == 0:
		return signal, fmt.Errorf("%s is %d Hz but %s is %d Hz\n  fix: export it at %[4]d Hz, or set sample_rate: %[4]d to have it converted", s.File, signal.RateHz, j.rateFrom, j.rateHz)
	}
	if err := audio.CheckSize(len(signal.Channels), int(signal.Seconds()*float64(j.rateHz))); err != nil {
		return signal, fmt.Errorf("%s at %d Hz: %w", s.File, j.rateHz, err)
	}
	notes.add(fmt.Sprintf("%s was resampled from %d Hz to %d Hz.", s.File, signal.RateHz, j.rateHz))
	if !response {
		return dsp.Resample(signal, j.rateHz)
	}
	signal, lead, err := dsp.ResampleResponse(signal, j.rateHz)
	if lead > 0 {
		notes.add(fmt.Sprintf("%s starts so early that resampling had to delay it by %d samples.", s.File, lead))
	}
	return signal, err
}

// pick returns an audio file, or one direction of a SOFA file.
func (j *job) pick(s chain.Source, notes *notebook) (audio.Signal, error) {
	d, err := j.decode(s.File)
	switch {
	case err != nil:
		return d.signal, err
	case d.sofa == nil && s.Direction != nil:
		return d.signal, fmt.Errorf("%s is not a SOFA file, so it has no directions\n  fix: remove azimuth and elevation, or name a SOFA file", s.File)
	case d.sofa == nil:
		return d.signal, nil
	case s.Direction == nil && d.sofa.Directional && len(d.sofa.Measurements) > 1:
		return d.signal, fmt.Errorf("%s holds %d directions\n  fix: choose one, as in {file: %[1]s, azimuth: 30}", s.File, len(d.sofa.Measurements))
	}
	wanted := cmp.Or(s.Direction, &chain.Direction{})
	match, err := d.sofa.Nearest(wanted.AzimuthDeg, wanted.ElevationDeg)
	if err != nil {
		return d.signal, err
	}
	for _, note := range d.sofa.Notes {
		notes.add(s.File + ": " + note)
	}
	if !d.sofa.Directional && len(d.sofa.Measurements) > 1 {
		notes.add(fmt.Sprintf("%s has no directions; the first of its %d measurements was used.", s.File, len(d.sofa.Measurements)))
	} else if s.Direction != nil {
		notes.add(fmt.Sprintf("%s: azimuth %g°, elevation %g° was taken from azimuth %.4g°, elevation %.4g°, which is %.1f° off.",
			s.File, wanted.AzimuthDeg, wanted.ElevationDeg, match.AzimuthDeg, match.ElevationDeg, match.OffDeg))
	}
	return match.Signal, nil
}

// errIncomplete is for a source that parsing has already found fault with.
var errIncomplete = errors.New("the audio is not given")
