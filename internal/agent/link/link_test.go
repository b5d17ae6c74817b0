package link

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coder/websocket"

	"auricle/internal/agent"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

// server is the least that a server must do.
type server struct {
	*httptest.Server
	files         agent.Memory
	used, revoked atomic.Bool
	// deaf makes the next link accept the agent and then answer nothing, as over a pulled cable.
	deaf    atomic.Bool
	remotes chan *protocol.Remote
	events  chan protocol.Event
}

func newServer(t *testing.T) *server {
	s := &server{remotes: make(chan *protocol.Remote, 16), events: make(chan protocol.Event, 4096)}
	mux := http.NewServeMux()
	mux.HandleFunc("POST "+protocol.PairPath, func(w http.ResponseWriter, r *http.Request) {
		var request protocol.PairRequest
		if json.NewDecoder(r.Body).Decode(&request) != nil || request.Code != "1234" || s.used.Swap(true) {
			http.Error(w, "this code has been used", http.StatusUnauthorized)
			return
		}
		_ = json.NewEncoder(w).Encode(protocol.PairReply{Token: "secret"})
	})
	guarded := func(pattern string, handle http.HandlerFunc) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Authorization") != "Bearer secret" || s.revoked.Load() {
				http.Error(w, "the token is revoked", http.StatusUnauthorized)
				return
			}
			handle(w, r)
		})
	}
	guarded("GET "+protocol.FilesPath+"{hash}", func(w http.ResponseWriter, r *http.Request) {
		data, _ := s.files.Get(r.Context(), protocol.Hash(r.PathValue("hash")))
		_, _ = w.Write(data)
	})
	guarded("PUT "+protocol.FilesPath+"{hash}", func(_ http.ResponseWriter, r *http.Request) {
		data, _ := io.ReadAll(r.Body)
		s.files.Add(data)
	})
	guarded("GET "+protocol.LinkPath, func(w http.ResponseWriter, r *http.Request) {
		if s.deaf.Swap(false) {
			if socket, err := websocket.Accept(w, r, nil); err == nil {
				<-t.Context().Done()
				_ = socket.CloseNow()
			}
		} else if remote, _, err := protocol.Accept(w, r); err == nil {
			s.remotes <- remote
			_ = remote.Serve(t.Context(), func(e protocol.Event) { s.events <- e })
		}
	})
	s.Server = httptest.NewServer(mux)
	t.Cleanup(s.Close)
	return s
}

// connect runs an agent, and returns where its end is reported.
func (s *server) connect(t *testing.T) (*agent.Lab, <-chan error) {
	r, err := rig.Parse(filepath.Join(t.TempDir(), "rig.yaml"), []byte("device: virtual\nsample_rate: 16000\nvirtual: {latency: 256}"))
	if err != nil {
		t.Fatal(err)
	}
	pairing := Pairing{s.URL, "secret"}
	k := New(pairing, func(string) {})
	lab, err := agent.Open(r, agent.Options{Files: pairing, Emit: k.Emit})
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() {
		ended <- k.Run(t.Context(), lab)
		close(ended)
	}()
	t.Cleanup(func() {
		if err := <-ended; err != nil {
			t.Error(err)
		}
		lab.Close()
	})
	return lab, ended
}

func (s *server) sound(slot string, seconds float64, channels ...string) protocol.Sound {
	noise := dsp.PinkNoise(int(seconds*16000), 16000, 5)
	var wav bytes.Buffer
	_ = audiofile.WriteWAV(&wav, audio.Signal{RateHz: 16000, Channels: slices.Repeat([][]float64{noise}, len(channels))}.Scaled(0.05))
	return protocol.Sound{Slot: slot, File: s.files.Add(wav.Bytes()), Channels: channels}
}

func receive[T any](t *testing.T, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(30 * time.Second):
		t.Fatal("nothing came")
	}
	return value
}

func await[E protocol.Event](t *testing.T, s *server, wanted func(E) bool) E {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; {
		if time.Now().After(deadline) {
			t.Fatal("the event did not come")
		}
		if e, ok := receive(t, s.events).(E); ok && wanted(e) {
			return e
		}
	}
}

func call[R any](t *testing.T, remote protocol.Doer, command protocol.Command[R]) R {
	t.Helper()
	reply, err := protocol.Call(t.Context(), remote, command)
	if err != nil {
		t.Fatalf("%T: %v", command, err)
	}
	return reply
}

func expectRefusal(t *testing.T, remote protocol.Doer, command protocol.Request, code, text string) {
	t.Helper()
	if _, err := remote.Do(t.Context(), command); err == nil || protocol.Code(err) != code || !strings.Contains(err.Error(), text) {
		t.Errorf("%T gave %v (%s), want %s with %q", command, err, protocol.Code(err), code, text)
	}
}

func history(log protocol.Log) string {
	var parts []string
	for _, e := range log.Entries {
		parts = append(parts, strings.Join(strings.Fields(e.What+" "+e.Slot+" "+e.Detail), " "))
	}
	return strings.Join(parts, ", ")
}

func TestPairingWorksOnceAndStaysPrivate(t *testing.T) {
	s, path := newServer(t), filepath.Join(t.TempDir(), "settings", "token.json")
	pairing, err := Pair(t.Context(), s.URL+"/console/", " 1234", protocol.Rig{})
	if err = errors.Join(err, pairing.Save(path)); err != nil {
		t.Fatal(err)
	}
	info, _ := os.Stat(path)
	if loaded, err := Load(path); err != nil || loaded != (Pairing{s.URL, "secret"}) || runtime.GOOS != "windows" && info.Mode() != 0o600 {
		t.Errorf("kept %v with mode %v, %v", loaded, info.Mode(), err)
	}
	if _, err := Pair(t.Context(), s.URL, "1234", protocol.Rig{}); !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), "has been used") {
		t.Errorf("a used code gave %v", err)
	}
}

func TestMeasureThenPlayATrial(t *testing.T) {
	s := newServer(t)
	s.connect(t)
	remote := receive(t, s.remotes)
	measured := call(t, remote, protocol.Measure{Kind: protocol.KindHeadphone, Seconds: 0.5, LengthMS: 100})
	data, _ := s.files.Get(t.Context(), measured.Responses[protocol.HPTF])
	if hptf, err := audiofile.Decode("hptf", data); err != nil || hptf.Frames() != 1600 {
		t.Fatalf("the server was given %d frames, %v", hptf.Frames(), err)
	}

	live := s.sound("C", 0.2, protocol.Source)
	live.Live = &protocol.Live{Mode: protocol.ModeAdaptive, Responses: measured.Responses}
	sounds := []protocol.Sound{s.sound("A", 0.2, "rear_left"), s.sound("B", 0.2, protocol.HeadphoneLeft, protocol.HeadphoneRight), live}
	call(t, remote, protocol.Preload{Files: []protocol.Hash{sounds[0].File}})
	call(t, remote, protocol.Load{Deck: "trial", Sounds: sounds, Playback: protocol.Playback{FadeMS: 5}})
	call(t, remote, protocol.Watch{On: true})
	for slot, output := range []string{"rear_left", protocol.HeadphoneRight, protocol.HeadphoneLeft} {
		call(t, remote, protocol.Play{Deck: "trial", Slot: sounds[slot].Slot})
		heard, ended := false, false
		await(t, s, func(e protocol.Event) bool {
			telemetry, _ := e.(protocol.Telemetry)
			heard = heard || telemetry.PeakDB != nil && telemetry.PeakDB[output] > -40
			end, _ := e.(protocol.Ended)
			ended = ended || end == protocol.Ended{Deck: "trial", Slot: sounds[slot].Slot}
			return heard && ended
		})
	}
	call(t, remote, protocol.Tune{Deck: "trial", Slot: "C", Tuning: protocol.Tuning{Effect: "tube1"}})
	call(t, remote, protocol.Unload{Deck: "trial"})
	log := call(t, remote, protocol.GetLog{Deck: "trial"})
	if got := history(log); got != `load, play A, ended A, play B, ended B, play C, ended C, tune {"effect":"tube1"}` || log.Entries[2].Frame-log.Entries[1].Frame != 3200 {
		t.Errorf("log: %s", got)
	}
	expectRefusal(t, remote, protocol.Play{Deck: "trial", Slot: "A"}, protocol.CodeNoDeck, "not loaded")
}

func TestBadSoundsAreRefused(t *testing.T) {
	s := newServer(t)
	s.connect(t)
	remote := receive(t, s.remotes)
	damaged, wide, loud := s.sound("A", 0.1, "front"), s.sound("A", 0.2, "front"), s.sound("A", 0.3, "front")
	_ = s.files.Put(t.Context(), damaged.File, []byte("RIFF"))
	wide.Channels = []string{"front", "front_left"}
	for text, sound := range map[string]protocol.Sound{"damaged": damaged, "where 2 are expected": wide, `did you mean "front"`: s.sound("A", 0.4, "fron"),
		"no output called": s.sound("A", 0.4, protocol.Loopback), "not a SHA-256": {File: "../link"}, "above the ceiling": loud} {
		expectRefusal(t, remote, protocol.Load{Deck: "d", Sounds: []protocol.Sound{sound}, LevelDBA: 99}, protocol.CodeFailed, text)
	}
	expectRefusal(t, remote, protocol.Calibrate{Output: "front", ReadingDBA: 70}, protocol.CodeFailed, "has not been played")
}

func TestSixtyDBACanBeAskedFor(t *testing.T) {
	s := newServer(t)
	s.connect(t)
	remote := receive(t, s.remotes)
	call(t, remote, protocol.PlayNoise{Output: "front", Seconds: 2})
	call(t, remote, protocol.Calibrate{Output: "front", ReadingDBA: 70})
	// Pink noise at −26 dBFS RMS read 70 dBA, so pink noise at 0.05, or −26.02 dBFS, needs −10 dB.
	loaded := call(t, remote, protocol.Load{Deck: "d", Sounds: []protocol.Sound{s.sound("A", 2, "front")}, LevelDBA: 60})
	if math.Abs(loaded.GainDB+10) > 0.3 || loaded.LevelsDBA["A"] != 60 {
		t.Errorf("gain %.2f dB, levels %v", loaded.GainDB, loaded.LevelsDBA)
	}
}

func TestALostLinkMutesAndTheTrialResumes(t *testing.T) {
	s := newServer(t)
	lab, ended := s.connect(t)
	remote := receive(t, s.remotes)
	load := protocol.Load{Deck: "d", Sounds: []protocol.Sound{s.sound("A", 1, "front")}, Playback: protocol.Playback{Loop: true}}
	play := protocol.Play{Deck: "d", Slot: "A"}
	call(t, remote, load)
	call(t, remote, play)
	remote.Close()
	if _, err := remote.Do(t.Context(), play); !errors.Is(err, protocol.ErrLinkLost) {
		t.Errorf("a closed link gave %v", err)
	}

	remote = receive(t, s.remotes)
	expectRefusal(t, remote, play, protocol.CodeNoDeck, "")
	call(t, remote, load)
	call(t, remote, play)
	call(t, remote, protocol.Mute{})
	await(t, s, func(e protocol.Muted) bool { return e.Reason == protocol.MutedStop })
	remote.Close()

	remote = receive(t, s.remotes)
	expectRefusal(t, remote, load, protocol.CodeMuted, "stopped") // reconnecting does not undo the stop key
	call(t, remote, protocol.Resume{})
	call(t, remote, load)
	if got := history(call(t, remote, protocol.GetLog{Deck: "d"})); got != "load, play A, muted link, load, play A, muted stop, load" {
		t.Errorf("log: %s", got)
	}
	s.revoked.Store(true)
	remote.Close()
	if err := receive(t, ended); !errors.Is(err, ErrRefused) || lab.Status().Muted != protocol.MutedLink {
		t.Errorf("a revoked token gave %v", err)
	}
}

func TestTheHeartbeatGivesUpOnASilentServer(t *testing.T) {
	s := newServer(t)
	s.deaf.Store(true)
	s.connect(t)
	if status := call(t, receive(t, s.remotes), protocol.GetStatus{}); s.deaf.Load() || status.Muted != "" {
		t.Errorf("the second link found %+v", status)
	}
}

func TestALongCommandGivesWayToTheNext(t *testing.T) {
	s := newServer(t)
	lab, _ := s.connect(t)
	receive(t, s.remotes)
	first := lab.Begin(context.Background(), protocol.Check{})
	second := lab.Begin(context.Background(), protocol.PlayNoise{Output: "front", Seconds: 1})
	if _, err := first(); protocol.Code(err) != protocol.CodeCancelled {
		t.Errorf("the first gave %v", err)
	}
	if noise, err := second(); err != nil || noise.(protocol.Noise).SimulatedDBA == nil {
		t.Errorf("the second gave %v, %v", noise, err)
	}
}
