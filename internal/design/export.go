package design

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"auricle/stimuli/audiofile"
)

// encoders write a Result's filter, by the format's name.
var encoders = map[string]func(w io.Writer, r Result, path string) error{
	"wav": func(w io.Writer, r Result, _ string) error { return audiofile.WriteWAV(w, r.Filter) },
	"txt": func(w io.Writer, r Result, _ string) error { return writeRows(w, coefficientRows(r)[1:], " ") },
	"csv": func(w io.Writer, r Result, _ string) error { return writeRows(w, coefficientRows(r), ",") },
	"h":   writeHeader,
}

// coefficientRows returns a heading, then a row for each tap or for each second-order section.
func coefficientRows(r Result) [][]string {
	if r.Sections != nil {
		rows := [][]string{{"channel", "b0", "b1", "b2", "a1", "a2"}}
		for c, sections := range r.Sections {
			for _, q := range sections {
				rows = append(rows, numbers([]float64{float64(c + 1), q.B0, q.B1, q.B2, q.A1, q.A2}, 'g', 64))
			}
		}
		return rows
	}
	rows := make([][]string, 1+r.Filter.Frames())
	for c, taps := range r.Filter.Channels {
		rows[0] = append(rows[0], "channel_"+strconv.Itoa(c+1))
		for i, tap := range numbers(taps, 'e', 32) {
			rows[1+i] = append(rows[1+i], tap)
		}
	}
	return rows
}

// numbers gives each value with the fewest digits that restore it at the given precision.
func numbers(values []float64, format byte, bits int) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = strconv.FormatFloat(v, format, -1, bits)
	}
	return texts
}

func writeRows(w io.Writer, rows [][]string, separator string) error {
	for _, row := range rows {
		if _, err := fmt.Fprintln(w, strings.Join(row, separator)); err != nil {
			return err
		}
	}
	return nil
}

// writeHeader writes a C header whose identifiers come from the file's name.
func writeHeader(w io.Writer, r Result, path string) error {
	name := cIdentifier(path)
	macro := strings.ToUpper(name)
	var text strings.Builder
	fmt.Fprintf(&text, "/* Filter designed by Auricle. */\n#ifndef %[1]s_H\n#define %[1]s_H\n\n#define %[1]s_RATE_HZ %[2]d\n#define %[1]s_CHANNELS %[3]d\n",
		macro, r.Filter.RateHz, len(r.Filter.Channels))
	if r.Sections != nil {
		fmt.Fprintf(&text, "#define %[1]s_SECTIONS %[2]d\n\n/* b0, b1, b2, a1, a2 of (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2) */\n"+
			"static const double %[3]s_sections[%[1]s_CHANNELS][%[1]s_SECTIONS][5] = {\n", macro, len(r.Sections[0]), name)
		for _, sections := range r.Sections {
			text.WriteString("  {\n")
			for _, q := range sections {
				fmt.Fprintf(&text, "    {%s},\n", strings.Join(numbers([]float64{q.B0, q.B1, q.B2, q.A1, q.A2}, 'g', 64), ", "))
			}
			text.WriteString("  },\n")
		}
	} else {
		fmt.Fprintf(&text, "#define %[1]s_TAPS %[2]d\n\nstatic const float %[3]s_taps[%[1]s_CHANNELS][%[1]s_TAPS] = {\n", macro, r.Filter.Frames(), name)
		for _, taps := range r.Filter.Channels {
			text.WriteString("  {\n")
			for line := range slices.Chunk(numbers(taps, 'e', 32), 6) {
				fmt.Fprintf(&text, "    %sf,\n", strings.Join(line, "f, "))
			}
			text.WriteString("  },\n")
		}
	}
	_, err := io.WriteString(w, text.String()+"};\n\n#endif\n")
	return err
}

var notIdentifier = regexp.MustCompile(`[^a-z0-9]+`)

func cIdentifier(path string) string {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	name := strings.Trim(notIdentifier.ReplaceAllString(strings.ToLower(stem), "_"), "_")
	if name == "" || name[0] <= '9' {
		name = strings.TrimSuffix("filter_"+name, "_")
	}
	return name
}
