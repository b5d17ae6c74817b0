// Package progress shows how far long work has got.
package progress

import (
	"fmt"
	"io"
	"os"
	"time"
)

// To returns a function that reports on w under a label: on one changing line in a terminal,
// and otherwise every few seconds and at the end. Its calls must not overlap.
func To(w io.Writer, label string) func(stage string, done, total int) {
	terminal := false
	if f, ok := w.(*os.File); ok {
		info, err := f.Stat()
		terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	last := time.Now()
	return func(stage string, done, total int) {
		line := fmt.Sprintf("%s %s: %d of %d", stage, label, done, total)
		switch {
		case terminal && done < total:
			fmt.Fprintf(w, "\r%s", line)
		case terminal:
			fmt.Fprintf(w, "\r%s\n", line)
		case done == total || time.Since(last) > 3*time.Second:
			fmt.Fprintln(w, line)
			last = time.Now()
		}
	}
}
