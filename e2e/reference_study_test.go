package e2e

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

// BenchmarkReferenceStudy measures twelve MUSHRA trials of eight stimuli, each 10 s, stereo, 48 kHz
// and 16-bit, against the project's targets. First waits are the median of seven new browsers.
func BenchmarkReferenceStudy(b *testing.B) {
	dir := b.TempDir()
	writeReferenceAudio(b, dir)
	plain, anchored := serve(b, referenceStudy(b, dir, "[]")), serve(b, referenceStudy(b, dir, "[low, mid]"))
	slowLink := strings.Replace(plain.link, plain.addr, slowLine(b, plain.addr, 20e6), 1)
	report := func(unit, what string, got, target float64) {
		b.ReportMetric(got, unit)
		b.Logf("%-52s %8.3f   target %-5g %s", what, got, target, map[bool]string{true: "met", false: "MISSED"}[got <= target])
	}
	for b.Loop() {
		var megabytes, slow, fast []float64
		for range 7 {
			tab, seconds := firstTrial(b, slowLink, b.TempDir())
			slow, megabytes = append(slow, seconds), append(megabytes, eval[float64](tab, `watch.bytes`)/1e6)
			must(b, chromedp.Cancel(tab.devTools()))
			tab, seconds = firstTrial(b, anchored.link, b.TempDir())
			fast = append(fast, seconds)
			must(b, chromedp.Cancel(tab.devTools()))
		}
		report("MB", "Bytes before the first trial (MB)", median(megabytes), 9)
		report("s/20Mbit", "Wait at 20 Mbit/s (s)", median(slow), 4)
		report("s/loopback", "Wait on loopback, with generated anchors (s)", median(fast), 1)

		waits, switches, memory := wholeStudy(b, plain.link)
		report("s/next", "Wait between trials, longest of 11 (s)", slices.Max(waits), 0.1)
		report("MiB", "Renderer memory, peak resident (MiB)", slices.Max(memory), 230)
		report("ms/switch", "Click to the start of the switch, median (ms)", median(switches), 15)
		b.Logf("Waits between trials: %.3f\nResident MiB in each trial, then the peak: %.0f", waits, memory)
	}
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

// writeReferenceAudio writes pink noise at -20 dBFS RMS, independent in each ear, plus a sine at
// -23 dBFS RMS, and seven copies through eighth-order Butterworth low-passes from 4 to 16 kHz.
func writeReferenceAudio(b *testing.B, dir string) {
	const rate = 48000
	for trial := range 12 {
		reference := audio.New(rate, 2, 10*rate)
		for c, channel := range reference.Channels {
			for n, x := range dsp.PinkNoise(len(channel), rate, uint64(2*trial+c)) {
				channel[n] = 0.1 * (x + math.Sin(2*math.Pi*float64((220+40*trial)*n)/rate))
			}
		}
		for kHz := 2; kHz <= 16; kHz += 2 {
			name, signal := "reference", reference
			if kHz > 2 {
				filter, err := dsp.ButterworthLowPass(8, 1000*float64(kHz), rate)
				must(b, err)
				name, signal.Channels = fmt.Sprint(kHz, "k"), [][]float64{filter.Filter(signal.Channels[0]), filter.Filter(signal.Channels[1])}
			}
			var wav bytes.Buffer
			must(b, audiofile.WritePCMWAV(&wav, signal, 16))
			testkit.WriteFile(b, dir, fmt.Sprintf("item%d/%s.wav", trial, name), wav.Bytes())
		}
	}
}

func referenceStudy(b *testing.B, dir, anchors string) string {
	text := "set_volume: false\nflow: [mushra: {training: false, practice: 0, anchors: " + anchors + "}]\nmaterials:\n"
	for trial := range 12 {
		text += fmt.Sprintf("  item%d: item%[1]d/reference.wav\n", trial)
	}
	text += "conditions:\n"
	for kHz := 4; kHz <= 16; kHz += 2 {
		text += fmt.Sprintf("  %dk: {file: \"{material}/%[1]dk.wav\"}\n", kHz)
	}
	return testkit.WriteFile(b, dir, "reference.yaml", []byte(text))
}

// firstTrial returns the seconds from navigating to the link until its first trial can be played.
func firstTrial(b *testing.B, link, profile string) (*tab, float64) {
	tab := newChromiumTab(b, chromedp.UserDataDir(profile))
	tab.inject(script(b, "stopwatch.js"))
	// While DevTools watches the network, the renderer keeps a copy of every response for it.
	_, err := chromedp.Call(tab.devTools(), network.Disable, struct{}{})
	must(b, err)
	time.Sleep(2 * time.Second) // the browser finishes starting
	start := time.Now()
	tab.open(link)
	tab.until(`window.watch?.playable.length`)
	return tab, eval[float64](tab, `watch.playable[0]`)/1000 - float64(start.UnixMicro())/1e6
}

// wholeStudy takes every trial, listening to each sound for 0.3 s.
func wholeStudy(b *testing.B, link string) (waits, switches, memory []float64) {
	profile := b.TempDir()
	tab, _ := firstTrial(b, link, profile)
	// Chromium resets the kernel's record of the peak now and then, so it is read after every sound.
	peak := rendererMiB(b, profile, "VmHWM")
	b.Logf("Peak resident MiB until the first trial can be played: %.0f", peak)
	for trial := range 12 {
		tab.ready()
		for _, slot := range tab.slots() {
			tab.play(slot)
			if time.Sleep(300 * time.Millisecond); slot != "open" {
				tab.slide(channel(slot), 1.01)
			}
			peak = max(peak, rendererMiB(b, profile, "VmHWM"))
		}
		if memory = append(memory, rendererMiB(b, profile, "VmRSS")); trial < 11 {
			tab.next()
		}
	}
	waits = eval[[]float64](tab, `watch.submitted.map((at, i) => (watch.playable[i + 1] - at) / 1000)`)
	return waits, eval[[]float64](tab, `watch.switches`), append(memory, peak)
}

// rendererMiB reads a figure of the largest renderer process of a profile from Linux's /proc.
func rendererMiB(b *testing.B, profile, figure string) (largest float64) {
	processes, _ := filepath.Glob("/proc/[0-9]*")
	for _, process := range processes {
		arguments, _ := os.ReadFile(process + "/cmdline")
		status, _ := os.ReadFile(process + "/status")
		if _, rest, ok := strings.Cut(string(status), figure+":"); ok && bytes.Contains(arguments, []byte("--type=renderer")) && bytes.Contains(arguments, []byte(profile)) {
			var kB float64
			_, _ = fmt.Sscan(rest, &kB)
			largest = max(largest, kB/1024)
		}
	}
	if largest == 0 {
		b.Fatal("found no renderer in /proc; memory is measured on Linux only")
	}
	return largest
}

// slowLine relays to a server, with all of its replies sharing one rate. It returns its own address.
func slowLine(b *testing.B, server string, bitsPerSecond float64) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(b, err)
	b.Cleanup(func() { listener.Close() })
	line := &pace{perByte: 8 / bitsPerSecond}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			if far, err := net.Dial("tcp", server); err == nil {
				go func() { _, _ = io.Copy(far, near); far.Close() }()
				go func() { _, _ = io.Copy(io.MultiWriter(line, near), far); near.Close() }()
			}
		}
	}()
	return listener.Addr().String()
}

// pace is a writer that takes as long as its line would.
type pace struct {
	perByte float64
	mu      sync.Mutex
	free    time.Time
}

func (p *pace) Write(data []byte) (int, error) {
	p.mu.Lock()
	// A sleep that overran by a little is made up for, so that the mean rate is right.
	if earliest := time.Now().Add(-10 * time.Millisecond); p.free.Before(earliest) {
		p.free = earliest
	}
	p.free = p.free.Add(time.Duration(float64(len(data)) * p.perByte * float64(time.Second)))
	until := p.free
	p.mu.Unlock()
	time.Sleep(time.Until(until))
	return len(data), nil
}
