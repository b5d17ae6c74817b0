// Package terminal is what the agent's commands do: each opens the rig, guides the person at
// the keyboard, and prints the outcome.
package terminal

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"

	"auricle/internal/agent"
	"auricle/internal/agent/card"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
)

// Terminal is where a command runs. Results go to Out; progress, questions and warnings to Err.
type Terminal struct {
	In       io.Reader
	Out, Err io.Writer
	// Keyboard says that a person types In, so that a line nobody asked for is the stop key.
	Keyboard bool
	RigPath  string
}

// session is a Terminal with its rig open.
type session struct {
	Terminal
	rig   *rig.Rig
	lab   *agent.Lab
	files agent.Memory

	printing sync.Mutex
	answers  chan string
	asking   atomic.Bool
	// relay, if set, is given every event.
	relay func(protocol.Event)
}

func (t Terminal) readRig() (*session, error) {
	r, err := rig.Read(t.RigPath)
	if err != nil {
		return nil, err
	}
	s := &session{Terminal: t, rig: r, answers: make(chan string)}
	for _, warning := range r.Warnings {
		s.say("Warning: " + warning)
	}
	return s, nil
}

// withLab opens the rig for the length of one function, with its files in memory.
func (t Terminal) withLab(use func(*session) error) error {
	s, err := t.readRig()
	if err != nil {
		return err
	}
	return s.run(&s.files, func() error { return use(s) })
}

func (s *session) run(files agent.Files, use func() error) (err error) {
	// Events are printed apart, since the lab must not wait for a slow terminal.
	events := make(chan protocol.Event, 64)
	emit := func(event protocol.Event) {
		if s.relay != nil {
			s.relay(event)
		}
		select {
		case events <- event:
		default:
		}
	}
	if s.lab, err = agent.Open(s.rig, agent.Options{OpenCard: card.Open, Files: files, Emit: emit}); err != nil {
		return err
	}
	var showing sync.WaitGroup
	defer showing.Wait()
	done := make(chan struct{})
	defer close(done)
	defer s.lab.Close()
	showing.Go(func() { s.show(events, done) })
	if s.rig.IsVirtual() {
		s.say("This rig is virtual: its acoustics are simulated, and nothing is heard.")
	}
	if s.Keyboard {
		s.say("Enter is the stop key.")
	}
	go s.readKeys()
	return use()
}

func (s *session) show(events <-chan protocol.Event, done <-chan struct{}) {
	for {
		select {
		case event := <-events:
			s.showEvent(event)
		case <-done:
			for len(events) > 0 {
				s.showEvent(<-events)
			}
			return
		}
	}
}

func (s *session) showEvent(event protocol.Event) {
	switch e := event.(type) {
	case protocol.Progress:
		s.say(e.Text)
	case protocol.Muted:
		if s.relay != nil && e.Reason != protocol.MutedLink { // other commands end with this message
			s.say(e.Message)
		}
	case protocol.Telemetry:
		if s.relay == nil {
			s.say(describe(e))
		}
	}
}

func (s *session) say(text string) {
	s.printing.Lock()
	defer s.printing.Unlock()
	fmt.Fprintln(s.Err, text)
}

func (s *session) readKeys() {
	defer close(s.answers)
	for lines := bufio.NewScanner(s.In); lines.Scan(); {
		switch line := strings.TrimSpace(lines.Text()); {
		case !s.Keyboard || s.asking.Swap(false):
			s.answers <- line
		case strings.EqualFold(line, "r"):
			s.lab.Resume()
			s.say("Resumed.")
		default:
			s.lab.Mute(protocol.MutedStop)
		}
	}
}

func (s *session) ask(ctx context.Context, question string) (string, error) {
	s.asking.Store(true)
	s.say(question)
	select {
	case answer, ok := <-s.answers:
		if !ok {
			return "", errors.New("the input ended before this was answered\n  fix: run the command in a terminal")
		}
		return answer, nil
	case <-ctx.Done():
		return "", errors.New("interrupted")
	}
}

// instruct waits until a person has done something. A virtual rig does it by itself.
func (s *session) instruct(ctx context.Context, action string) error {
	if s.rig.IsVirtual() {
		return nil
	}
	_, err := s.ask(ctx, action+", then press Enter.")
	return err
}

// report prints the warnings among some findings, and returns the fatal ones as an error.
func (s *session) report(findings []protocol.Finding) error {
	var fatal []error
	for _, f := range findings {
		if f.Fatal {
			fatal = append(fatal, fmt.Errorf("%s: %w", strings.ReplaceAll(f.Code, "_", " "), f))
		} else {
			s.say("Warning: " + f.Error())
		}
	}
	return errors.Join(fatal...)
}

func (s *session) latency(samples int) string {
	return fmt.Sprintf("%d samples (%.2f ms)", samples, 1000*float64(samples)/float64(s.rig.RateHz))
}
