//go:build linux

package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"auricle/experiments/trial"
)

// faultPages is the length of a session in TestFaults.
const faultPages = 30

// letter is one answer to one page. No two have the same comment.
type letter struct {
	token  string
	page   int
	answer trial.Answer
}

type place struct {
	token string
	page  int
}

// ledger is the clients' own record of what the server has told them.
type ledger struct {
	mu           sync.Mutex
	acknowledged map[place]trial.Answer
	mishaps      map[string]int
}

func (l *ledger) count(mishap string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.mishaps[mishap]++
}

func (l *ledger) size() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.acknowledged)
}

func (l *ledger) enter(a letter) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	at := place{a.token, a.page}
	if earlier, ok := l.acknowledged[at]; ok && earlier.Values["comment"] != a.answer.Values["comment"] {
		return fmt.Errorf("two answers to page %d were acknowledged: %v, then %v", a.page, earlier.Values, a.answer.Values)
	}
	l.acknowledged[at] = a.answer
	return nil
}

// unluckyTab is a browser tab on a bad network.
type unluckyTab struct {
	*rand.Rand
	*ledger
	// addr is nil while the server is down.
	addr *atomic.Pointer[string]
	wire *wire
}

type sessionState struct {
	Token    string
	Status   trial.Status
	Position int
}

func (b *unluckyTab) connect() *wire {
	if addr := b.addr.Load(); addr != nil {
		w, _ := dial(*addr)
		return w
	}
	return nil
}

func (b *unluckyTab) hangUp() {
	if b.wire != nil {
		_ = b.wire.Close()
	}
	b.wire = nil
}

// persist sends a request until the server says yes or no, as the browser does.
func (b *unluckyTab) persist(ctx context.Context, request []byte) (status int, state sessionState, err error) {
	for ; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		if b.wire == nil {
			if b.wire = b.connect(); b.wire == nil {
				continue
			}
		}
		status, body, err := b.wire.ask(request)
		switch {
		case err != nil:
			b.hangUp()
		case status == http.StatusConflict || status/100 == 2:
			return status, state, json.Unmarshal(body, &state)
		case status < 500:
			return status, state, fmt.Errorf("the server answered %d %s", status, body)
		}
		b.count("retries")
	}
	return 0, state, context.Cause(ctx)
}

// abandon sends some bytes on a connection of their own, and drops it within two milliseconds.
func (b *unluckyTab) abandon(mishap string, data []byte) {
	linger := time.Duration(b.IntN(2000)) * time.Microsecond
	if w := b.connect(); w != nil {
		_, _ = w.Write(data)
		time.AfterFunc(linger, func() { _ = w.Close() })
		b.count(mishap)
	}
}

func (b *unluckyTab) compose(token string, page int) letter {
	return letter{token, page, trial.Answer{
		Values: map[string]string{"A": "100", "B": strconv.Itoa(b.IntN(101)), "C": strconv.Itoa(b.IntN(101)), "comment": fmt.Sprintf("größer %x", b.Uint64())},
		Plays:  map[string]int{"open": 1, "A": 1, "B": 2, "C": 1 + b.IntN(9)}, DurationMS: b.IntN(60_000),
	}}
}

func (a letter) request() []byte {
	body, _ := json.Marshal(a.answer)
	return requestBytes(http.MethodPut, fmt.Sprintf("/api/v1/sessions/%s/pages/%d/answer", a.token, a.page), string(body))
}

// deliver enters an answer in the ledger if the server acknowledges it.
func (b *unluckyTab) deliver(ctx context.Context, a letter) (acknowledged bool, state sessionState, err error) {
	status, state, err := b.persist(ctx, a.request())
	if err != nil || status == http.StatusConflict {
		return false, state, err
	}
	if state.Position <= a.page {
		return false, state, fmt.Errorf("the receipt for page %d has the position %d", a.page, state.Position)
	}
	return true, state, b.enter(a)
}

// take goes through a participant's session. Enrolling under an id is safe to repeat.
func (b *unluckyTab) take(ctx context.Context, link, participant string) error {
	defer b.hangUp()
	_, state, err := b.persist(ctx, requestBytes(http.MethodPost, "/api/v1/links/"+link+"/sessions?PROLIFIC_PID="+participant, ""))
	token, saved := state.Token, []letter(nil)
	for err == nil && state.Status == trial.Active {
		a, acknowledged := b.compose(token, state.Position), false
		if err = b.misbehave(ctx, a, saved); err != nil {
			return err
		}
		if acknowledged, state, err = b.deliver(ctx, a); acknowledged {
			saved = append(saved, a)
		} else if err == nil {
			b.count("answers that another tab beat")
			if _, state, err = b.persist(ctx, requestBytes(http.MethodGet, "/api/v1/sessions/"+token, "")); err == nil && state.Position <= a.page {
				err = fmt.Errorf("page %d was refused, and the session is back at page %d: an acknowledged answer is lost", a.page, state.Position)
			}
		}
	}
	if err == nil && state.Status != trial.Finished {
		err = fmt.Errorf("the session ended as %q", state.Status)
	}
	return err
}

// misbehave does something wrong before one answer in five.
func (b *unluckyTab) misbehave(ctx context.Context, next letter, saved []letter) error {
	switch roll := b.IntN(20); {
	case roll == 0: // another answer, which is never sent whole, and so must never be stored
		request := b.compose(next.token, next.page).request()
		b.abandon("requests cut short", request[:len(request)-1-b.IntN(len(request)/2)])
	case roll == 1: // it races the copy that is about to be sent
		b.abandon("repeats whose reply was lost", next.request())
	case roll == 2 && len(saved) > 0:
		b.count("late repeats")
		old := saved[b.IntN(len(saved))]
		acknowledged, _, err := b.deliver(ctx, old)
		if err == nil && !acknowledged {
			err = fmt.Errorf("the answer to page %d was acknowledged once, and is now refused", old.page)
		}
		return err
	case roll == 3 && next.page+1 < faultPages: // accepted only if another tab has just moved on
		b.count("answers out of turn")
		_, _, err := b.deliver(ctx, b.compose(next.token, next.page+1))
		return err
	}
	return nil
}
