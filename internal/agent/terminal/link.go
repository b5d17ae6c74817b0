package terminal

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/url"

	"auricle/internal/agent/link"
)

func (s *session) tokenPath(given string) (string, error) {
	if given != "" {
		return given, nil
	}
	return link.DefaultPath(s.rig.Path)
}

// Pair trades a code for a token, and keeps it in a file, or in the default place.
func (t Terminal) Pair(ctx context.Context, server, code, tokenFile string) error {
	s, err := t.readRig()
	if err != nil {
		return err
	}
	path, err := s.tokenPath(tokenFile)
	if err != nil {
		return err
	}
	pairing, err := link.Pair(ctx, server, code, s.rig.Describe())
	if err != nil {
		return err
	}
	if err := pairing.Save(path); err != nil {
		return err
	}
	if u, err := url.Parse(pairing.Server); err == nil && u.Scheme == "http" && u.Hostname() != "localhost" && !net.ParseIP(u.Hostname()).IsLoopback() {
		s.say("Warning: over plain HTTP, others on this network can read the token and the measurements.")
	}
	fmt.Fprintf(t.Out, "Paired %s with %s. The token is in %s.\nNext: auricle-agent run --rig %s\n", s.rig.Name, pairing.Server, path, t.RigPath)
	return nil
}

// PairAndRun is Pair and then Run.
func (t Terminal) PairAndRun(ctx context.Context, server, code, tokenFile string) error {
	quiet := t
	quiet.Out = io.Discard
	if err := quiet.Pair(ctx, server, code, tokenFile); err != nil {
		return err
	}
	fmt.Fprintln(t.Err, "Paired. Next time, leave out the server and the code.")
	return t.Run(ctx, tokenFile)
}

// Run serves the paired server until ctx ends.
func (t Terminal) Run(ctx context.Context, tokenFile string) error {
	s, err := t.readRig()
	if err != nil {
		return err
	}
	path, err := s.tokenPath(tokenFile)
	if err != nil {
		return err
	}
	pairing, err := link.Load(path)
	if err != nil {
		return err
	}
	k := link.New(pairing, s.say)
	s.relay = k.Emit
	return s.run(pairing, func() error { return k.Run(ctx, s.lab) })
}
