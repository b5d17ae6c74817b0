package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"auricle/internal/blobs"
	"auricle/internal/store"
	"auricle/internal/testkit"
	"auricle/internal/testkit/s3test"
)

// wantRefusal runs a command that must fail, with a message and a fix.
func wantRefusal(t *testing.T, want string, args ...string) {
	t.Helper()
	said, err := command(t, args...).CombinedOutput()
	if err == nil || !bytes.Contains(said, []byte(want)) || !bytes.Contains(said, []byte("fix:")) {
		t.Errorf("auricle %s: %v\n%s\nwant %q and a fix", strings.Join(args, " "), err, said, want)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// balancer sends each request to the next server in turn, and to another if that one fails.
type balancer struct {
	addrs []string
	turn  atomic.Int64
}

func (b *balancer) RoundTrip(r *http.Request) (response *http.Response, err error) {
	var body []byte
	if r.Body != nil {
		if body, err = io.ReadAll(r.Body); err != nil {
			return nil, err
		}
	}
	turn := int(b.turn.Add(1))
	for i := range b.addrs {
		attempt := r.Clone(r.Context())
		attempt.URL.Scheme, attempt.URL.Host = "http", b.addrs[(turn+i)%len(b.addrs)]
		if len(body) > 0 {
			attempt.Body = io.NopCloser(bytes.NewReader(body))
		}
		if response, err = http.DefaultTransport.RoundTrip(attempt); err == nil {
			// Dumping reads the whole body, so that one that is cut off is asked for again too.
			if _, err = httputil.DumpResponse(response, true); err == nil {
				return response, nil
			}
		}
	}
	return nil, err
}

// designer is the owner, at an HTTPS proxy.
type designer struct {
	*testing.T
	proxy *httptest.Server
}

func (d designer) call(method, path string, request, reply any) {
	d.Helper()
	body, _ := json.Marshal(request)
	r, err := http.NewRequest(method, d.proxy.URL+path, bytes.NewReader(body))
	must(d, err)
	r.Header.Set("Origin", d.proxy.URL)
	response, err := d.proxy.Client().Do(r)
	must(d, err)
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	if response.StatusCode >= http.StatusBadRequest || reply != nil && json.Unmarshal(text, reply) != nil {
		d.Fatalf("%s %s: %s %.300s", method, path, response.Status, text)
	}
}

func startWorker(t *testing.T, where []string) *exec.Cmd {
	worker := command(t, append([]string{"worker", "--log-level", "warn"}, where...)...)
	worker.Stderr = t.Output()
	must(t, worker.Start())
	t.Cleanup(func() { _, _ = worker.Process.Signal(os.Interrupt), worker.Wait() })
	return worker
}

const clusterStudy = `
format: 1
id: spread
title: Spread
sample_rate: 16000
set_volume: false
materials: {a: {noise: {seconds: 0.2}}}
conditions: {x: {chain: [low_pass: 2000]}, y: {chain: [low_pass: 4000]}}
flow: [acr: {practice: 0, repetitions: 5, comment: true}]
`

func TestTwoServersAndAWorkerOutliveAKillEach(t *testing.T) {
	t.Parallel()
	// The first worker is held at its third write to the storage, and killed there.
	var writes atomic.Int32
	midRender, killed := make(chan struct{}), make(chan struct{})
	bucket := s3test.Start(t, func(r *http.Request) bool {
		if r.Method != http.MethodPut || writes.Add(1) != 3 {
			return true
		}
		close(midRender)
		select {
		case <-killed:
		case <-t.Context().Done():
		}
		return false
	})
	unused := t.TempDir()
	where := []string{"--database-url", testkit.DatabaseURL(t), "--s3-url", bucket.URL, "--data", unused}
	worker := startWorker(t, where) // races the first server to make the tables
	servers := []*server{serveAt(t, append(where, "--no-worker")), serveAt(t, append(where, "--no-worker"))}
	handler := &httputil.ReverseProxy{
		Transport: &balancer{addrs: []string{servers[0].addr, servers[1].addr}},
		Rewrite:   func(r *httputil.ProxyRequest) { r.SetXForwarded() },
	}
	d, plain := designer{t, httptest.NewTLSServer(handler)}, httptest.NewServer(handler)
	defer d.proxy.Close()
	defer plain.Close()
	d.proxy.Client().Jar, _ = cookiejar.New(nil)
	d.call(http.MethodGet, strings.TrimPrefix(servers[0].console, "http://"+servers[0].addr), nil, nil)

	var p store.Publication
	const publication = "/api/v1/experiments/spread/draft/publication"
	d.call(http.MethodPost, "/api/v1/experiments", map[string]string{"source": clusterStudy}, nil)
	d.call(http.MethodPost, publication, map[string]int{"revision": 1}, nil)
	select {
	case <-midRender:
	case <-time.After(patience):
		t.Fatal("the worker did not start rendering")
	}
	must(t, worker.Process.Kill())
	since := time.Now()
	close(killed)
	startWorker(t, where)
	eventually(t, "another worker has published", func() bool {
		d.call(http.MethodGet, publication, nil, &p)
		return p.Status != store.Publishing
	})
	t.Logf("published %.1f s after the worker was killed", time.Since(since).Seconds())
	if p.Status != store.Published || p.Version != 1 {
		t.Fatalf("publishing ended as %+v", p)
	}

	db, err := store.Connect(t.Context(), where[1])
	must(t, err)
	defer db.Close()
	e, err := db.Experiment(t.Context(), "spread")
	must(t, err)
	front := &server{t: t, addr: plain.Listener.Addr().String(), link: plain.URL + "/t/" + e.Link, where: where}
	ledger, sounds := answerThrough(t, front, func() { servers[0].signal(os.Kill) })
	stored := map[string]string{}
	rows := front.export("spread")
	for _, row := range rows {
		stored[row["comment"]] = row["score"]
		if first, ok := sounds[row["condition"]]; ok && first != sounds[row["comment"]] {
			t.Errorf("%s was not the same sound each time", row["condition"])
		}
		sounds[row["condition"]] = sounds[row["comment"]]
	}
	if len(rows) != 80 || !maps.Equal(stored, ledger) || sounds["x"] == sounds["y"] {
		t.Errorf("stored %d rows: %v\nacknowledged: %v", len(rows), stored, ledger)
	}
	statuses := front.export("spread", "--table", "sessions")
	if files, _ := os.ReadDir(unused); len(files) > 0 || slices.ContainsFunc(statuses, func(row map[string]string) bool { return row["status"] != "finished" }) {
		t.Errorf("the servers kept %v on their disk, or a session did not finish: %v", files, statuses)
	}
}

// answerThrough has eight subjects answer ten pages each, and calls halfway in their midst.
// It returns the acknowledged scores and the checksums of the sounds, by each answer's comment.
func answerThrough(t *testing.T, front *server, halfway func()) (ledger, sounds map[string]string) {
	ledger, sounds = map[string]string{}, map[string]string{}
	var mu sync.Mutex
	var subjects sync.WaitGroup
	var sessions [8]string
	for i := range sessions {
		sessions[i] = front.join()
	}
	for i, session := range sessions {
		subjects.Go(func() {
			for page := range 10 {
				path, comment, score := fmt.Sprintf("%s/pages/%d", session, page), fmt.Sprintf("subject %d page %d", i, page), fmt.Sprint(1+(i+page)%5)
				sound := wantStatus(t, http.StatusOK, http.MethodGet, path+"/sounds", "")
				answer := fmt.Sprintf(`{"plays": {"A": 1}, "values": {"grade": %q, "comment": %q}}`, score, comment)
				if wantStatus(t, http.StatusOK, http.MethodPut, path+"/answer", answer); t.Failed() {
					return
				}
				mu.Lock()
				ledger[comment], sounds[comment] = score, blobs.Hash(sound)
				if len(ledger) == 40 {
					halfway()
				}
				mu.Unlock()
			}
		})
	}
	subjects.Wait()
	return ledger, sounds
}
