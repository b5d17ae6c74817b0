//go:build cgo && linux

package card

import (
	"crypto/rand"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/internal/agent/takes"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// The channels are out of order on purpose. The card has four inputs, so the loopback takes the
// place of an external pair.
const jackRig = `device: default
backend: jack
headphone: {left: 8, right: 2}
microphones: {internal: {left: 4, right: 1}}
loopback: {out: 5, in: 2}
loudspeakers:
  a: {channel: 10, azimuth: 0}
  b: {channel: 1, azimuth: 0}
  c: {channel: 3, azimuth: 0}
  d: {channel: 9, azimuth: 0}
  e: {channel: 4, azimuth: 0}
  f: {channel: 7, azimuth: 0}
  g: {channel: 6, azimuth: 0}
`

// startJACK runs a private dummy server with ten outputs and four inputs. It is synchronous, so
// that it waits for a client that a busy machine has held up.
func startJACK(t *testing.T) {
	for _, tool := range []string{"jackd", "jack_wait", "jack_connect", "jack_disconnect"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(tool, "is not installed")
		}
	}
	name := "auricle" + rand.Text()[:8]
	t.Setenv("JACK_DEFAULT_SERVER", name)
	t.Setenv("JACK_NO_START_SERVER", "1")
	t.Setenv("JACK_NO_AUDIO_RESERVATION", "1")
	server := exec.Command("jackd", "-n", name, "-r", "-S", "-t", "2000", "-d", "dummy", "-r", "48000", "-p", "1024", "-C", "4", "-P", "10")
	server.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	})
	jack(t, "jack_wait", "-w", "-t", "30")
}

func jack(t *testing.T, tool string, args ...string) {
	t.Helper()
	if output, err := exec.Command(tool, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s %s: %v\n%s", tool, args, err, output)
	}
}

// port names a channel, counted from 1, of the first client or of the second.
func port(client int, side string, channel int) string {
	return fmt.Sprintf("%s:%s%d", []string{"miniaudio", "miniaudio-01"}[client], side, channel-1)
}

func parse(t *testing.T, yaml string) *rig.Rig {
	r, err := rig.Parse("jack.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestThroughJACK(t *testing.T) {
	startJACK(t)
	for yaml, want := range map[string]string{
		jackRig + "sample_rate: 44100":                 "would be resampled",
		jackRig + "  h: {channel: 11, azimuth: 0}":     "uses 11 outputs, but the sound card has 10",
		strings.Replace(jackRig, "default", "MOTU", 1): `no sound card called "MOTU"`,
	} {
		if _, err := Open(parse(t, yaml)); err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, want %q", err, want)
		}
	}
	t.Run("routing is exact", testRouting)
	t.Run("a sweep recovers a filter", testFilter)
}

func startStream(t *testing.T, yaml string) *stream.Stream {
	r := parse(t, yaml)
	card, err := Open(r)
	if err != nil {
		t.Fatal(err)
	}
	s := stream.New(r, card)
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// testRouting plays its own noise on every output at once, and patches them to the microphones two at a time.
func testRouting(t *testing.T) {
	const frames = 4096
	s := startStream(t, jackRig)
	jack(t, "jack_connect", port(0, "playback", 5), port(0, "capture", 2))
	signals := map[int][]float64{}
	for output := range 9 {
		for _, x := range dsp.WhiteNoise(frames, uint64(output)) {
			signals[output] = append(signals[output], float64(float32(x/20)))
		}
	}
	numbers := []int{8, 2, 10, 1, 3, 9, 4, 7, 6}
	for first := 0; first < len(numbers); first += 2 {
		outputs := []int{first, (first + 1) % len(numbers)}
		patch := func(tool string) {
			jack(t, tool, port(0, "playback", numbers[outputs[0]]), port(0, "capture", 4))
			jack(t, tool, port(0, "playback", numbers[outputs[1]]), port(0, "capture", 1))
		}
		patch("jack_connect")
		recording, latency := cleanTake(t, s, signals, frames)
		for microphone, output := range outputs {
			if !slices.Equal(recording.Channels[microphone][latency:], signals[output]) {
				t.Errorf("output %d did not arrive bit for bit, %d samples late", numbers[output], latency)
			}
		}
		patch("jack_disconnect")
	}
}

// cleanTake repeats a take only if the agent itself saw a dropout, never because the result is wrong.
func cleanTake(t *testing.T, s *stream.Stream, signals map[int][]float64, frames int) (stream.Recording, int) {
	for range 20 {
		latency, err := s.AwaitLatency(t.Context())
		if err != nil {
			t.Log(err)
			continue
		}
		recording, err := s.Record(t.Context(), signals, latency+frames)
		if err != nil {
			t.Fatal(err)
		}
		if !recording.Dropout && s.Latency() == latency {
			return recording, latency
		}
	}
	t.Fatal("every take had a dropout")
	return stream.Recording{}, 0
}

// testFilter puts a second client, which filters two channels and passes the loopback on, between outputs and inputs.
func testFilter(t *testing.T) {
	s := startStream(t, jackRig)
	filters := audio.New(48000, 2, 300).Channels
	for n := range 290 {
		filters[0][n+3], filters[1][n+10] = 0.3*math.Pow(0.97, float64(n))*math.Cos(0.4*float64(n)), -0.2*math.Pow(0.95, float64(n))*math.Sin(1.3*float64(n))
	}
	plant, err := Open(parse(t, "device: default\nbackend: jack\nloopback: {out: 3, in: 3}"))
	if err != nil {
		t.Fatal(err)
	}
	defer plant.Close()
	left, right := dsp.NewConvolver(filters[0]), dsp.NewConvolver(filters[1])
	err = plant.Start(func(out, in [][]float64, _ bool) {
		left.Process(out[0], in[0])
		right.Process(out[1], in[1])
		device.Add(out[2], 1, in[2])
	})
	if err != nil {
		t.Fatal(err)
	}
	for i, way := range [][2]int{{8, 4}, {2, 1}, {5, 2}} {
		jack(t, "jack_connect", port(0, "playback", way[0]), port(1, "capture", i+1))
		jack(t, "jack_connect", port(1, "playback", i+1), port(0, "capture", way[1]))
	}
	bench := takes.Bench{Stream: s, Progress: func(text string) { t.Log(text) }}
	var result takes.Result
	for range 5 {
		if result, err = bench.Measure(t.Context(), protocol.Measure{Kind: protocol.KindHeadphone, Seconds: 0.5, LengthMS: 50}, nil); err != nil {
			t.Fatal(err)
		}
		if !slices.ContainsFunc(result.Findings, func(f protocol.Finding) bool {
			return f.Code == protocol.FoundDropout || f.Channel == protocol.Loopback
		}) {
			break
		}
	}
	if len(result.Findings) > 0 {
		t.Fatal(result.Findings)
	}
	for ear, h := range filters {
		db := measure.ResidualDB(h, result.Signals[protocol.HPTF].Channels[ear])
		if t.Logf("ear %d: %.1f dB, with a latency of %d", ear, db, result.LatencySamples); db > -40 {
			t.Error("the filter was not recovered")
		}
	}
}
