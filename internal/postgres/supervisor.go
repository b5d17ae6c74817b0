package postgres

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

type supervisor struct {
	*cluster
	socketDir string

	process *os.Process
	exited  <-chan error
}

// launch starts Postgres and waits until it takes connections.
func (s *supervisor) launch(ctx context.Context) error {
	// After a kill, the last Postgres may take a moment to let go of the folder.
	patience := time.Now().Add(20 * time.Second)
	for {
		s.clearStaleLocks()
		output, err := s.attempt(ctx)
		if err == nil || ctx.Err() != nil {
			return err
		}
		busy := strings.Contains(output, "already exists") || strings.Contains(output, "still in use")
		if !busy || time.Now().After(patience) {
			return cmp.Or(s.lackOfRoom(), fmt.Errorf("the database in %s did not start: %w\n%s\n  fix: correct what it reports; its full log is %s", s.home, err, lastLines(output), s.logPath()))
		}
		s.stopOrphan(ctx)
		if err := pause(ctx, 4*pollEvery); err != nil {
			return err
		}
	}
}

// attempt returns what Postgres logged if it exited before it was ready.
func (s *supervisor) attempt(ctx context.Context) (output string, err error) {
	logFile, err := os.OpenFile(s.logPath(), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	if err != nil {
		return "", err
	}
	defer logFile.Close()
	before, _ := logFile.Seek(0, io.SeekEnd)
	_ = s.account.own(s.logPath())
	cmd := s.account.command(filepath.Join(s.bin, "postgres"), "-D", s.account.path("data"), "-k", s.socketDir, "-p", "5432",
		"-c", "listen_addresses=", "-c", "log_checkpoints=off", "-c", "log_min_error_statement=panic")
	cmd.Stdout, cmd.Stderr = logFile, logFile
	if s.exited, err = run(cmd); err != nil {
		return "", err
	}
	s.process = cmd.Process
	for !answers(ctx, connectionURL(s.socketDir)) {
		select {
		case err := <-s.exited:
			text, _ := os.ReadFile(s.logPath())
			return string(text[min(int(before), len(text)):]), cmp.Or(err, errors.New("it exited"))
		case <-ctx.Done():
			s.stop()
			return "", context.Cause(ctx)
		case <-time.After(pollEvery):
		}
	}
	return "", nil
}

// stopOrphan shuts down a Postgres that outlived its supervisor, as it does on systems other than Linux.
func (s *supervisor) stopOrphan(ctx context.Context) {
	if s.runningURL(ctx) != "" {
		if exited, err := run(s.account.command(filepath.Join(s.bin, "pg_ctl"), "stop", "-m", "fast", "-D", s.account.path("data"))); err == nil {
			<-exited //nolint:errcheck // the next attempt shows whether it stopped
		}
	}
}

// keepRunning restarts Postgres whenever it exits, until the returned function stops it for good.
func (s *supervisor) keepRunning() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		for {
			select {
			case <-ctx.Done():
				s.stop()
				return
			case err := <-s.exited:
				s.log.Error("the database stopped; restarting it", "error", err)
			}
			for err := s.launch(ctx); err != nil; err = s.launch(ctx) {
				if ctx.Err() == nil {
					s.log.Error("cannot restart the database; trying again", "error", err)
				}
				if pause(ctx, time.Second) != nil {
					return
				}
			}
		}
	}()
	return func() { cancel(); <-done }
}

// stop asks for Postgres's fast shutdown, which ends its sessions and writes a checkpoint.
func (s *supervisor) stop() {
	if s.process.Signal(os.Interrupt) != nil {
		_ = s.process.Kill()
	}
	<-s.exited //nolint:errcheck // however it ends, it has stopped
}

// run starts a child from a thread that lives as long as the child does,
// because Linux sends the parent-death signal when that thread ends.
func run(cmd *exec.Cmd) (exited <-chan error, err error) {
	started, done := make(chan error), make(chan error, 1)
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		started <- err
		if err == nil {
			done <- cmd.Wait()
		}
	}()
	return done, <-started
}
