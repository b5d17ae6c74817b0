//go:build linux

package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"auricle/experiments/trial"
)

var loadPercent = flag.Int("load", 100, "the `percentage` of their subjects that the load benchmarks take")

func scaled(subjects int) int { return max(subjects**loadPercent/100, 1) }

// loadStudy is a MUSHRA test whose trials have the hidden reference and other sounds to rate.
type loadStudy struct {
	trials, rated int
	seconds       float64
}

func (l loadStudy) source() string {
	return fmt.Sprintf("set_volume: false\nmaterials: {%s}\nconditions: {%s}\nflow: [mushra: {training: false, practice: 0}]",
		numbered(l.trials, fmt.Sprintf("m%%d: {noise: {seconds: %g, seed: %%[1]d}}", l.seconds)), numbered(l.rated-1, "c%d: {chain: [low_pass: 1%[1]d000]}"))
}

// answer is what a browser sends after each sound was played twice.
func (l loadStudy) answer() string {
	a := trial.Answer{Values: map[string]string{}, Plays: map[string]int{"open": 2}, ListenedMS: map[string]int{"open": 6120}, DurationMS: 58_210, LoadMS: 3, SampleRate: 48000, DeviceRate: 48000}
	for i := range 2 * l.rated {
		slot := string(rune('A' + i%l.rated))
		a.Values[slot], a.Plays[slot], a.ListenedMS[slot] = strconv.Itoa(100-9*(i%l.rated)), 2, 5000+i
		a.Events = append(a.Events, trial.Event{AtMS: 3100 * i, Action: "play", Slot: slot, FromS: 1.234})
	}
	text, _ := json.Marshal(a)
	return string(text)
}

// together gives n clients a connection each, and then starts them all.
func (s *server) together(n int, work func(i int, w *wire) error) (took time.Duration) {
	wires := make([]*wire, n)
	for i := range wires {
		w, err := dial(s.addr)
		must(s.t, err)
		defer w.Close()
		wires[i] = w
	}
	var clients errgroup.Group
	started := time.Now()
	for i, w := range wires {
		clients.Go(func() error { return work(i, w) })
	}
	must(s.t, clients.Wait())
	return time.Since(started)
}

// enrol returns the path of a new session.
func (w *wire) enrol(link string) (string, error) {
	reply, err := w.expect(requestBytes(http.MethodPost, "/api/v1/links/"+path.Base(link)+"/sessions", ""))
	var state sessionState
	if err == nil {
		err = json.Unmarshal(reply, &state)
	}
	return "/api/v1/sessions/" + state.Token, err
}

// timings collects the latencies of many clients.
type timings struct {
	mu  sync.Mutex
	all []time.Duration
}

func (t *timings) expect(w *wire, request []byte) error {
	started := time.Now()
	_, err := w.expect(request)
	took := time.Since(started)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.all = append(t.all, took)
	return err
}

func (t *timings) p99MS() float64 {
	slices.Sort(t.all)
	return 1000 * t.all[len(t.all)*99/100].Seconds()
}

// cpuSeconds is the user and system time of the server's process, in Linux's ticks of 10 ms.
func (s *server) cpuSeconds() float64 {
	fields := s.proc("stat", ") ")
	user, _ := strconv.ParseFloat(fields[11], 64)
	system, _ := strconv.ParseFloat(fields[12], 64)
	return (user + system) / 100
}

func (s *server) peakMiB() float64 {
	kiB, _ := strconv.ParseFloat(s.proc("status", "VmHWM:")[0], 64)
	return kiB / 1024
}

func (s *server) proc(file, after string) []string {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", s.cmd.Process.Pid, file))
	must(s.t, err)
	_, rest, _ := strings.Cut(string(text), after)
	return strings.Fields(rest)
}

// afresh restarts the server without rendering, so that its figures are those of the sessions alone.
func (s *server) afresh() {
	s.signal(os.Interrupt)
	link := s.link
	s.files, s.addr = nil, "127.0.0.1:0"
	s.start()
	s.link = link
}

// sessionsAtOnce has all subjects enrol, wait for each other, and then load and answer every page without a pause.
func sessionsAtOnce(b *testing.B, subjects int, study loadStudy) {
	s := serveText(b, study.source())
	b.ReportMetric(s.cpuSeconds(), "render-cpu-s")
	b.ReportMetric(s.peakMiB(), "render-MiB")
	s.afresh()
	var enrolled sync.WaitGroup
	var answers timings
	enrolled.Add(subjects)
	answer := study.answer()
	took := s.together(subjects, func(_ int, w *wire) error {
		session, err := w.enrol(s.link)
		enrolled.Done()
		enrolled.Wait()
		for page := 0; page < study.trials && err == nil; page++ {
			path := fmt.Sprint(session, "/pages/", page)
			if _, err = w.expect(requestBytes(http.MethodGet, path, "")); err == nil {
				_, err = w.expect(requestBytes(http.MethodGet, path+"/sounds", ""))
			}
			if err == nil {
				err = answers.expect(w, requestBytes(http.MethodPut, path+"/answer", answer))
			}
		}
		return err
	})
	b.ReportMetric(took.Seconds(), "sessions-s")
	b.ReportMetric(s.cpuSeconds(), "sessions-cpu-s")
	b.ReportMetric(s.peakMiB(), "sessions-MiB")
	b.ReportMetric(answers.p99MS(), "answer-p99-ms")
	b.ReportMetric(0, "ns/op")
	if rows := len(s.export("study")); rows != subjects*study.trials*study.rated {
		b.Errorf("the export has %d ratings", rows)
	}
}

// BenchmarkLoadCrowd fails on any error. Its sounds are short, so that it is not a test of the loopback device.
func BenchmarkLoadCrowd(b *testing.B) { sessionsAtOnce(b, scaled(2000), loadStudy{6, 8, 0.05}) }

func BenchmarkLoadTenfold(b *testing.B) {
	b.Run("usual", func(b *testing.B) { sessionsAtOnce(b, scaled(20), loadStudy{8, 4, 8}) })
	b.Run("subjects", func(b *testing.B) { sessionsAtOnce(b, scaled(200), loadStudy{8, 4, 8}) })
	b.Run("trials", func(b *testing.B) { sessionsAtOnce(b, scaled(20), loadStudy{80, 4, 8}) })
	b.Run("length", func(b *testing.B) { sessionsAtOnce(b, scaled(20), loadStudy{8, 4, 80}) })
}

// BenchmarkLoadDownloads holds subjects in the middle of an 8 MB sound, all at once.
func BenchmarkLoadDownloads(b *testing.B) {
	s := serveText(b, loadStudy{1, 2, 70}.source())
	for _, subjects := range []int{scaled(5), scaled(50), scaled(500)} {
		s.afresh()
		var begun sync.WaitGroup
		begun.Add(subjects)
		s.together(subjects, func(_ int, w *wire) error {
			defer begun.Wait()
			defer begun.Done()
			session, err := w.enrol(s.link)
			if err != nil {
				return err
			}
			response, err := w.begin(requestBytes(http.MethodGet, session+"/pages/0/sounds", "")) //nolint:bodyclose // closing it would read it all; the wire is closed instead
			if err == nil {
				_, err = io.CopyN(io.Discard, response.Body, 100<<10)
			}
			return err
		})
		b.ReportMetric(s.peakMiB(), fmt.Sprintf("MiB-for-%03d", subjects))
	}
	b.ReportMetric(0, "ns/op")
}
