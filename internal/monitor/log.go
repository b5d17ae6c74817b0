// Package monitor shows operators how a process is doing: logs, health and metrics.
package monitor

import (
	"fmt"
	"io"
	"log/slog"
	"net/netip"
	"regexp"
	"strings"
)

// NewLogger writes "text" or "json" lines from a level upwards, without addresses or tokens.
func NewLogger(w io.Writer, format, level string) (*slog.Logger, error) {
	var least slog.Level
	if err := least.UnmarshalText([]byte(level)); err != nil {
		return nil, fmt.Errorf("there is no log level %q\n  fix: use debug, info, warn or error", level)
	}
	options := &slog.HandlerOptions{Level: least, ReplaceAttr: newScrubber().attr}
	switch format {
	case "text":
		return slog.New(slog.NewTextHandler(w, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, options)), nil
	}
	return nil, fmt.Errorf("there is no log format %q\n  fix: use text or json", format)
}

// scrubber cleans what others wrote: the network's errors name both ends of a connection, and
// an error may quote a key. Our own lines name routes, never paths.
type scrubber struct{ ipv4, ipv6, token *regexp.Regexp }

func newScrubber() scrubber {
	return scrubber{
		ipv4:  regexp.MustCompile(`\b\d{1,3}(\.\d{1,3}){3}\b`),
		ipv6:  regexp.MustCompile(`[\w:]*:[\w:]*:\w*(%\w+)?`),
		token: regexp.MustCompile(`[a-z2-7]{26,}|/[st]/\w+`), // store.NewToken, and subjects' paths
	}
}

func (s scrubber) attr(_ []string, a slog.Attr) slog.Attr {
	if _, isLevel := a.Value.Any().(slog.Level); isLevel || a.Value.Kind() != slog.KindString && a.Value.Kind() != slog.KindAny {
		return a
	}
	text := s.ipv4.ReplaceAllString(a.Value.String(), "(address)")
	text = s.ipv6.ReplaceAllStringFunc(text, func(match string) string {
		bare := strings.TrimSuffix(match, ":")
		if _, err := netip.ParseAddr(bare); err != nil {
			return match // a time of day, for one
		}
		return "(address)" + match[len(bare):]
	})
	return slog.String(a.Key, s.token.ReplaceAllStringFunc(text, func(match string) string {
		if strings.Trim(match, "abcdef234567") == "" {
			return match // part of a hash
		}
		return "(token)"
	}))
}
