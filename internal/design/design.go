// Package design holds the use cases behind "auricle design". Each is a function from its
// settings to a Result; Output.Write does the rest for all of them alike.
package design

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"auricle/analysis/chart"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Result is what a design produces.
type Result struct {
	// Filter is an impulse response, or whatever other audio the design makes.
	Filter audio.Signal
	// Sections, if set, holds a recursive filter for each channel of Filter.
	// Coefficient text then lists these and not the taps.
	Sections []dsp.SOS
	Figures  []Figure
	Plots    []chart.Chart
	// Notes are warnings, and accounts of what was done to the inputs.
	Notes []string
}

// Output says where a Result goes.
type Output struct {
	FilterPath string // "" writes no filter
	Format     string // wav, txt, csv or h; "" follows the extension of FilterPath
	PlotPath   string // "" draws nothing
	JSON       bool
}

// Check finds mistakes before time is spent on the design.
func (o Output) Check() error {
	if o.FilterPath != "" && encoders[o.format()] == nil {
		return fmt.Errorf("%s: a filter cannot be written as %q\n  fix: end the name in .wav, .txt, .csv or .h, or give one of these to --format", o.FilterPath, o.format())
	}
	if o.PlotPath != "" && !strings.EqualFold(filepath.Ext(o.PlotPath), ".svg") {
		return fmt.Errorf("%s: plots are drawn as SVG\n  fix: give --plot a name that ends in .svg", o.PlotPath)
	}
	if o.PlotPath != "" && filepath.Clean(o.PlotPath) == filepath.Clean(o.FilterPath) {
		return fmt.Errorf("%s cannot hold both the filter and the plots\n  fix: give --out another name", o.PlotPath)
	}
	return nil
}

func (o Output) format() string {
	format := o.Format
	if format == "" {
		format = filepath.Ext(o.FilterPath)
	}
	if format == "" {
		return "wav"
	}
	return strings.ToLower(strings.TrimPrefix(format, "."))
}

// Write saves the filter and the plots, then prints the figures to stdout and the notes to stderr.
func (o Output) Write(r Result, stdout, stderr io.Writer) error {
	if err := o.Check(); err != nil {
		return err
	}
	if o.FilterPath != "" {
		if err := r.Filter.Check(); err != nil {
			return fmt.Errorf("the design gave no usable filter: %w", err)
		}
		if err := WriteFile(o.FilterPath, func(w io.Writer) error { return encoders[o.format()](w, r, o.FilterPath) }); err != nil {
			return err
		}
	}
	if o.PlotPath != "" {
		if err := WriteFile(o.PlotPath, func(w io.Writer) error { return writePlots(w, r.Plots) }); err != nil {
			return err
		}
	}
	for _, note := range r.Notes {
		fmt.Fprintln(stderr, note)
	}
	if o.JSON {
		return printJSON(stdout, r)
	}
	return printText(stdout, r)
}

// WriteFile makes any missing folders and saves what write produces. If write fails, a file
// that is already there stays as it was.
func WriteFile(path string, write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	err := os.MkdirAll(filepath.Dir(path), 0o777)
	if err == nil {
		err = os.WriteFile(path, content.Bytes(), 0o666)
	}
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w\n  fix: name a file in a folder where you may write", path, err)
	}
	return nil
}
