package design

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"auricle/stimuli/audio"
	"auricle/stimuli/wfs"
)

// WFS designs the filters of a hybrid wave field synthesis system.
type WFS struct {
	// Array is enclosure, frontal, line or the path of a CSV file.
	Array string
	// Count, SpacingM and LineDistanceM shape the array "line".
	Count                   int
	SpacingM, LineDistanceM float64

	AzimuthDeg, DistanceM float64
	Settings              wfs.Settings

	// OpenEar and External are SOFA files, and Isolation and Headphone audio files. Any that
	// is empty is modelled.
	OpenEar, External, Isolation, Headphone string
	// RateHz is 0 to follow the files, or for 44100 if there are none.
	RateHz int
}

// Run returns a filter for each physical loudspeaker, then the headphone's two.
func (w WFS) Run() (Result, error) {
	array, err := w.array()
	if err != nil {
		return Result{}, err
	}
	if !(w.DistanceM > 0) {
		return Result{}, fmt.Errorf("the source is %g m away\n  fix: give a positive --distance-m", w.DistanceM)
	}
	listener, notes, err := w.listener()
	if err != nil {
		return Result{}, err
	}
	source := wfs.Polar(w.AzimuthDeg, w.DistanceM)
	h, err := wfs.Design(array, source, listener, w.Settings)
	if err != nil {
		return Result{}, err
	}
	bare := h
	bare.Achieved = h.Uncompensated
	with, withErr := h.SpectralDistortionDB()
	without, withoutErr := bare.SpectralDistortionDB()
	truth, truthErr := listener.Open(source)
	if err := cmp.Or(withErr, withoutErr, truthErr); err != nil {
		return Result{}, err
	}
	var active wfs.Array
	for _, i := range h.Driving.Active {
		active = append(active, array[i])
	}
	r := Result{Filter: h.Filters, Notes: notes(), Figures: []Figure{
		{"loudspeakers", "Loudspeaker channels, before the headphone's two", "", len(array.Physical())},
		{"active_physical", "Active physical loudspeakers", "", len(active.Physical())},
		{"active_virtual", "Active virtual loudspeakers", "", len(active) - len(active.Physical())},
		{"focused", "Focused source", "", h.Driving.Focused},
		{"low_hz", "Pre-filter rises from", "Hz", h.Driving.LowHz},
		{"aliasing_hz", "Aliasing above", "Hz", h.Driving.AliasingHz},
		{"latency_samples", "Latency behind the true source", "samples", h.LatencySamples},
		{"spectral_distortion_db", "Spectral distortion against a physical array", "dB", with},
		{"uncompensated_distortion_db", "The same without isolation compensation", "dB", without},
	}}
	for c := range 2 {
		r.Plots = append(r.Plots, MagnitudePlot(ChannelName(c, 2)+" ear", h.Filters.RateHz,
			Curve{"True source", truth.Channels[c]}, Curve{"Physical array", h.Target.Channels[c]},
			Curve{"Hybrid", h.Achieved.Channels[c]}, Curve{"Uncompensated", h.Uncompensated.Channels[c]}))
	}
	headphone := audio.Signal{RateHz: h.Filters.RateHz, Channels: h.Filters.Channels[len(h.Filters.Channels)-2:]}
	r.Plots = append(r.Plots, ImpulsePlot("Headphone filter", headphone))
	return r, nil
}

// Table1 simulates the twelve positions of the paper's Table 1. It makes no filter.
func (w WFS) Table1() (Result, error) {
	listener, notes, err := w.listener()
	if err != nil {
		return Result{}, err
	}
	positions := table1Positions()
	scores := make([][]float64, len(positions))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, p := range positions {
		group.Go(func() error {
			h, err := wfs.Design(p.array, p.source, listener, w.Settings)
			if err != nil {
				return fmt.Errorf("%s array, %s: %w", p.arrayName, p.sourceName, err)
			}
			scores[i], err = h.SpectralDistortionDB()
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return Result{}, err
	}
	r := Result{Notes: notes(), Figures: []Figure{{"seconds", "Trained for (0 is least squares)", "s", w.Settings.TrainSeconds}}}
	for i, p := range positions {
		key := strings.ReplaceAll(p.arrayName+" "+p.sourceName+" db", " ", "_")
		r.Figures = append(r.Figures, Figure{key, fmt.Sprintf("Distortion, %s array, %s", p.arrayName, p.sourceName), "dB", scores[i]})
	}
	r.Figures = append(r.Figures, Figure{"worst_db", "Worst", "dB", slices.Max(slices.Concat(scores...))})
	return r, nil
}

type table1Position struct {
	arrayName, sourceName string
	array                 wfs.Array
	source                wfs.Point
}

// table1Positions are in the table's order of columns: each side of the enclosure as a virtual array,
// with sources 1 m behind it. The outer sources, which the paper does not place, are 1 m to the
// side: far enough to turn one wing off, as it describes.
func table1Positions() (positions []table1Position) {
	enclosure, count := wfs.Enclosure(), len(wfs.Frontal())
	for i := range enclosure {
		enclosure[i].Virtual = true
	}
	for side, arrayName := range []string{"front", "left", "right", "rear"} {
		quarters := [...]int{0, 1, 3, 2}[side]
		for i, sourceName := range []string{"far centre", "far left", "far right"} {
			ahead := wfs.Point{FrontM: enclosure[count/2].Position.FrontM + 1, LeftM: [...]float64{0, 1, -1}[i]}
			source := wfs.Polar(ahead.AzimuthDeg()+90*float64(quarters), ahead.DistanceM())
			positions = append(positions, table1Position{arrayName, sourceName, enclosure[quarters*count:][:count], source})
		}
	}
	return positions
}
