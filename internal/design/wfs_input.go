package design

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"auricle/analysis/textfile"
	"auricle/stimuli/audio"
	"auricle/stimuli/model"
	"auricle/stimuli/sofa"
	"auricle/stimuli/wfs"
)

func (w WFS) array() (wfs.Array, error) {
	const maxCount = 2000
	switch w.Array {
	case "enclosure":
		return wfs.Enclosure(), nil
	case "frontal":
		return wfs.Frontal(), nil
	case "line":
		if w.Count < 2 || w.Count > maxCount || !(w.SpacingM > 0) {
			return nil, fmt.Errorf("a line cannot have %d loudspeakers, %g m apart\n  fix: give a --count from 2 to %d and a positive --spacing-m", w.Count, w.SpacingM, maxCount)
		}
		return wfs.Line(w.Count, w.SpacingM, w.LineDistanceM), nil
	}
	data, err := os.ReadFile(w.Array)
	if err != nil {
		return nil, fmt.Errorf("%w\n  fix: give --array enclosure, frontal, line or a CSV file", err)
	}
	return parseArray(w.Array, data)
}

var arrayColumns = []string{"front_m", "left_m", "facing", "virtual"}

// parseArray reads a heading and then a row for each loudspeaker.
func parseArray(path string, data []byte) (wfs.Array, error) {
	const layout = "start with the heading front_m,left_m,facing,virtual, whose last two are optional, and give each loudspeaker a row"
	text, _, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	reader := csv.NewReader(strings.NewReader(text))
	if heading, _, _ := strings.Cut(text, "\n"); strings.Contains(heading, ";") {
		reader.Comma = ';'
	}
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		return nil, textfile.Problem{File: path, Cause: fmt.Sprint(cmp.Or[any](err, "there are no loudspeakers")), Fix: layout}
	}
	var array wfs.Array
	for n, row := range rows[1:] {
		cells := map[string]string{}
		for i, cell := range row {
			column := strings.ToLower(strings.TrimSpace(rows[0][i]))
			if !slices.Contains(arrayColumns, column) {
				return nil, textfile.Problem{File: path, Line: 1, Cause: fmt.Sprintf("there is no column %q", column), Fix: layout}
			}
			cells[column] = strings.ToLower(strings.TrimSpace(cell))
		}
		l, err := parseLoudspeaker(cells)
		if err != nil {
			return nil, textfile.Problem{File: path, Cause: fmt.Sprintf("loudspeaker %d: %v", n+1, err), Fix: "give metres and degrees as numbers, and virtual as true or false"}
		}
		array = append(array, l)
	}
	return array, nil
}

func parseLoudspeaker(cells map[string]string) (l wfs.Loudspeaker, err error) {
	number := func(column string) float64 {
		x, failure := strconv.ParseFloat(strings.Replace(cells[column], ",", ".", 1), 64)
		if failure != nil && err == nil {
			err = fmt.Errorf("%s is %q", column, cells[column])
		}
		return x
	}
	l.Position = wfs.Point{FrontM: number("front_m"), LeftM: number("left_m")}
	if l.FacingDeg = l.Position.AzimuthDeg() + 180; cells["facing"] != "" {
		l.FacingDeg = number("facing")
	}
	l.Virtual = slices.Contains([]string{"true", "yes", "1"}, cells["virtual"])
	if !l.Virtual && !slices.Contains([]string{"false", "no", "0", ""}, cells["virtual"]) {
		return l, fmt.Errorf("virtual is %q", cells["virtual"])
	}
	return l, err
}

// directions looks up a SOFA file, and remembers how far off the nearest direction has been.
type directions struct {
	path     string
	file     *sofa.File
	mutex    sync.Mutex
	worstDeg float64
}

func readDirections(path string) (*directions, error) {
	_, file, err := readAudioOrSOFA(path)
	if err == nil && (file == nil || !file.Directional) {
		err = fmt.Errorf("%s has no directions\n  fix: give a SOFA file of head-related responses", path)
	}
	return &directions{path: path, file: file}, err
}

func (d *directions) at(azimuthDeg float64) (audio.Signal, error) {
	match, err := d.file.Nearest(azimuthDeg, 0)
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.worstDeg = max(d.worstDeg, match.OffDeg)
	return match.Signal, err
}

// wfsFiles holds what was given as files, and is nil or empty where a model stands in.
type wfsFiles struct {
	head, external       *directions
	isolation, headphone audio.Signal
	rateHz               int
}

func (w WFS) read() (f wfsFiles, err error) {
	f.rateHz = w.RateHz
	agree := func(path string, rateHz int) error {
		if f.rateHz = cmp.Or(f.rateHz, rateHz); rateHz != f.rateHz {
			return fmt.Errorf("%s is at %d Hz but the design is at %d Hz\n  fix: give files of one rate; auricle convert --rate changes a response's", path, rateHz, f.rateHz)
		}
		return nil
	}
	directional := func(path string) (d *directions) {
		if path != "" && err == nil {
			if d, err = readDirections(path); err == nil {
				err = agree(path, d.file.RateHz)
			}
		}
		return d
	}
	single := func(path string) audio.Signal {
		if path != "" && err == nil {
			var responses []audio.Signal
			if responses, err = ReadResponses(path); err == nil {
				err = agree(path, responses[0].RateHz)
				return responses[0]
			}
		}
		return audio.Signal{}
	}
	f.head, f.external = directional(w.OpenEar), directional(w.External)
	f.isolation, f.headphone = single(w.Isolation), single(w.Headphone)
	f.rateHz = cmp.Or(f.rateHz, 44100)
	return f, err
}

// listener fills in with models what no file gives. Once it has been used, notes says which
// those were, and how well the files' directions fitted.
func (w WFS) listener() (l wfs.Listener, notes func() []string, err error) {
	f, err := w.read()
	if err != nil {
		return l, nil, err
	}
	var modelled []string
	responses := func(d *directions, name string, microphone model.Microphone) wfs.Responses {
		if d != nil {
			return wfs.FreeField(d.at)
		}
		modelled = append(modelled, name)
		room := model.Room{DistanceM: 1, Microphone: microphone, Headset: model.OpenBack}
		return wfs.FreeField(func(azimuthDeg float64) (audio.Signal, error) { return room.Response(f.rateHz, azimuthDeg, 0) })
	}
	l.Open = responses(f.head, "open-ear", model.OpenEar)
	if w.Settings.TrainSeconds != 0 {
		l.External = responses(f.external, "external microphones", model.External)
	}
	if w.Isolation == "" {
		modelled = append(modelled, "isolation")
		f.isolation, err = model.OpenBack.Isolation(f.rateHz)
	}
	if w.Headphone == "" && err == nil {
		modelled = append(modelled, "headphone")
		f.headphone, err = model.Headphone{Headset: model.OpenBack}.Response(f.rateHz)
	}
	l.Internal, l.Headphone = l.Open.Behind(f.isolation), f.headphone
	return l, func() (notes []string) {
		if len(modelled) > 0 {
			notes = append(notes, "Modelled, not measured: "+strings.Join(modelled, ", ")+".")
		}
		for _, d := range []*directions{f.head, f.external} {
			if d != nil {
				notes = append(append(notes, d.file.Notes...), fmt.Sprintf("%s: the nearest directions are up to %.1f° off.", d.path, d.worstDeg))
			}
		}
		return notes
	}, err
}
