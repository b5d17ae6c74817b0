// Package simulate sends simulated listeners through a test. They use the same HTTP routes as
// a browser, know nothing but the blind pages and their audio, and are stored as simulated.
package simulate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"

	"golang.org/x/sync/errgroup"

	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/session"
)

// Options says who takes the test.
type Options struct {
	Subjects int
	// Seed fixes the listeners' habits. The server still shuffles each session.
	Seed uint64
	// Ended, if set, is called, possibly concurrently, as each session ends.
	Ended func(trial.Status)
}

// Run has the listeners take the test at a subjects' link, several at a time.
func Run(ctx context.Context, link string, o Options) error {
	c, err := newClient(link)
	if err != nil {
		return err
	}
	shared := &hearing{}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0) + 1)
	for i := range o.Subjects {
		group.Go(func() error {
			status, err := take(ctx, c, newListener(shared, rand.New(rand.NewPCG(o.Seed, uint64(i)))))
			if err == nil && o.Ended != nil {
				o.Ended(status)
			}
			return err
		})
	}
	return group.Wait()
}

func take(ctx context.Context, c *client, l *listener) (trial.Status, error) {
	path, state, err := c.enrol(ctx)
	for err == nil && state.Status == trial.Active {
		state, err = answerPage(ctx, c, l, fmt.Sprintf("%s/pages/%d", path, state.Position), state.SampleRate)
	}
	return state.Status, err
}

func answerPage(ctx context.Context, c *client, l *listener, path string, rateHz int) (session.State, error) {
	view, files, err := c.page(ctx, path)
	if err != nil {
		return session.State{}, err
	}
	ear, err := l.listen(view, files)
	if err != nil {
		return session.State{}, err
	}
	answer := trial.Answer{Values: experiments.Simulate(view, ear), Plays: map[string]int{}, SampleRate: rateHz}
	for _, sound := range view.Sounds {
		answer.Plays[sound.Slot] = 1
	}
	return c.answer(ctx, path, answer)
}
