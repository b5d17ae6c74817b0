package e2e

import (
	"bytes"
	"encoding/base64"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/virtual"
	"auricle/internal/store"
	"auricle/internal/testkit"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

// shortened is a lab example with short sounds, and nothing else changed.
func shortened(t *testing.T, name string) string {
	source := auricle(t, "example", name)
	for _, change := range [][2]string{
		{`(?m)^(  \w+): (\{synth_|pink_bursts).*`, "$1: {noise: {seconds: 0.1, level_db: -26}}"},
		{`length_s: 5.2`, "length_s: 0.6"}, {`length_s: 2.8`, "length_s: 0.2"}, {`at_s: [\d.]+`, "at_s: 0.05"}, {`(?m)seconds: 0.5$`, "seconds: 0.1"},
	} {
		source = regexp.MustCompile(change[0]).ReplaceAllString(source, change[1])
	}
	return testkit.WriteFile(t, t.TempDir(), name+".yaml", []byte(source))
}

// labAgent is a running "auricle-agent run" on the built-in virtual rig.
type labAgent struct {
	t         *testing.T
	tokenFile string
	cmd       *exec.Cmd
}

func (a *labAgent) run(args ...string) {
	var said bytes.Buffer
	a.cmd = exec.Command(binary(a.t, "auricle-agent"), append(args, "--token-file", a.tokenFile)...)
	a.cmd.Stderr = &said
	must(a.t, a.cmd.Start())
	a.t.Cleanup(func() {
		if a.kill(); a.t.Failed() {
			a.t.Logf("the agent said:\n%s", &said)
		}
	})
}

func (a *labAgent) kill() {
	_ = a.cmd.Process.Kill()
	_ = a.cmd.Wait()
}

// act presses the button or link that starts with some text, and waits for the page that follows.
func (b *tab) act(text string) {
	b.t.Helper()
	b.hit(text)
	b.until(`!window.left && document.readyState === "complete" || document.querySelector("[role=alert]:not([hidden])")?.innerText`)
	if eval[bool](b, `Boolean(window.left)`) {
		b.t.Fatalf("%s: %s", text, b.text("[role=alert]:not([hidden])"))
	}
}

func (b *tab) hit(text string) {
	b.t.Helper()
	b.until(`(window.left = true, [...document.querySelectorAll("main :is(button, a)")].find((e) => e.innerText.trim().startsWith(%s))?.toggleAttribute("data-target", true))`, text)
	b.click("[data-target]")
	_, _ = tryEval[bool](b, `document.querySelector("[data-target]")?.toggleAttribute("data-target", false) ?? false`) // the page may have gone
}

func (b *tab) setSelect(name, value string) {
	b.t.Helper()
	b.until(`document.querySelector(%s)`, "select[name="+name+"] option[value='"+value+"']")
	b.run(`{const s = document.querySelector(%s); s.value = %s; s.dispatchEvent(new Event("change", {bubbles: true}))}`, "select[name="+name+"]", value)
}

func fetched[T any](b *tab, path string) T {
	b.t.Helper()
	return eval[T](b, `fetch(%s).then((r) => r.json())`, path)
}

func TestLabFromMeasurementToReport(t *testing.T) {
	t.Parallel()
	s := serve(t, shortened(t, "lab-headphone-eq"), shortened(t, "lab-real-or-virtual"))
	binary(t, "auricle-agent")
	desk, tablet := newTab(t), newTab(t)
	desk.open(s.console)
	desk.open("http://" + s.addr + "/console/lab")
	desk.audit("lab-empty")
	desk.act("Try a virtual rig")
	agent := &labAgent{t: t, tokenFile: filepath.Join(t.TempDir(), "token.json")}
	agent.run(strings.Fields(desk.text(".copyable code"))[1:]...)
	desk.untilText("Start a subject")
	desk.act("Set up")
	desk.act("Check the wiring")
	desk.untilText("found no fault")
	desk.audit("lab-rig")
	waiting := plainHTTP(desk.text(".copyable code"))
	tablet.open(waiting)
	tablet.audit("lab-tablet")
	tablet.inject(`window.AudioContext = window.OfflineAudioContext = undefined`)

	measureForEngel(desk, s)
	checkPlanted(desk, "lab-headphone-eq", "s001", "seating.1", "open.front_left", "isolation")
	rateOnTheRig(tablet, agent)
	desk.untilText("This session has ended")
	checkLabResults(desk, s, "lab-headphone-eq", 4*3*6, "hpeq", "hptf, open.front_left", "the median over subjects")

	tablet.open(waiting)
	measureSevenLoudspeakers(desk, s)
	checkPlanted(desk, "lab-real-or-virtual", "s001", "hptf", "brir.front", "brir.rear_right", "external.high_left")
	judgeRealOrVirtual(tablet)

	var outputs []string
	for _, p := range fetched[[]store.Playback](desk, "/api/v1/experiments/lab-real-or-virtual/lab/s001/playback") {
		for _, sound := range p.Log.Sounds {
			outputs = append(outputs, sound.Channels...)
		}
	}
	if slices.Sort(outputs); len(slices.Compact(outputs)) != 7+2 {
		t.Errorf("the outputs that played are %q, want seven loudspeakers and the headphone", slices.Compact(outputs))
	}
	checkLabResults(desk, s, "lab-real-or-virtual", 22*3, "Real or virtual", "brir.high_right")
	runLive(desk, s)
}

func startSubject(desk *tab, s *server, experiment string) {
	desk.open("http://" + s.addr + "/console/lab")
	desk.setSelect("experiment", experiment)
	desk.act("Start a subject")
}

func shortenSweeps(desk *tab) {
	desk.click("main summary")
	desk.fill("[name=seconds]", "1")
}

func measureForEngel(desk *tab, s *server) {
	startSubject(desk, s, "lab-headphone-eq")
	desk.act("Calibrate all")
	desk.untilText("dBA at full scale")
	desk.audit("lab-calibrate")
	desk.act("Next: Open ear")
	shortenSweeps(desk)
	desk.act("Measure front_left")
	desk.audit("lab-open")
	desk.act("Isolation")
	desk.act("Measure without the headset")
	desk.act("Measure with the headset")
	desk.audit("lab-isolation")
	desk.act("Electrical path")
	desk.act("Measure the electrical path")
	desk.untilText("Latency 64 samples")
	desk.act("Headphone\n")
	shortenSweeps(desk)
	for _, button := range []string{"Measure seating 1", "Measure seating 2", "Retake seating 2"} {
		desk.act(button)
	}
	desk.audit("lab-headphone")
	desk.act("Files")
	desk.audit("lab-files")
	desk.act("Next: Hand over")
	desk.untilText("sounds are ready") // by the job that the last measurement queued
	desk.act("Hand over to the subject")
	desk.audit("lab-hand-over")
}

func measureSevenLoudspeakers(desk *tab, s *server) {
	startSubject(desk, s, "lab-real-or-virtual")
	desk.act("Measure seating 1") // the rig is calibrated by now
	desk.act("Next: Loudspeakers")
	desk.act("Measure 7 loudspeakers")
	desk.screenshot("lab-loudspeakers")
	desk.act("Next: Hand over")
	desk.untilText("sounds are ready")
	desk.act("Hand over to the subject")
}

// checkPlanted downloads responses, and holds them against those that the virtual rig simulates.
func checkPlanted(desk *tab, experiment, subject string, names ...string) {
	api := "/api/v1/experiments/" + experiment + "/lab/" + subject
	r, err := rig.Read("virtual")
	must(desk.t, err)
	simulation := virtual.New(r)
	simulation.Seat(fetched[struct{ Head int }](desk, api).Head)
	for _, name := range names {
		data, err := base64.StdEncoding.DecodeString(eval[string](desk, `fetch(%s).then((r) => r.arrayBuffer()).then((b) => btoa(Array.from(new Uint8Array(b), (c) => String.fromCharCode(c)).join("")))`, api+"/measurements/"+name))
		must(desk.t, err)
		measured, err := audiofile.Decode(name, data)
		must(desk.t, err)
		planted, err := simulation.Model().Response(strings.Replace(name, "seating.1", protocol.HPTF, 1))
		must(desk.t, err)
		for c, want := range planted.Channels {
			difference := make([]float64, max(len(want), measured.Frames()))
			copy(difference, measured.Channels[c])
			for n, x := range want {
				difference[n] -= x
			}
			errorDB := dsp.PowerDB(dsp.Energy(difference) / dsp.Energy(want))
			if desk.t.Logf("%s, channel %d: %.1f dB", name, c, errorDB); !(errorDB <= -40) {
				desk.t.Errorf("%s differs from the planted response by more than -40 dB", name)
			}
		}
	}
}

// nextWithSounds passes pages of text. It reports false at the end of the session.
func (b *tab) nextWithSounds() bool {
	for {
		if b.until(`document.querySelector("form.sheet, .notice-mark")`); b.has(".notice-mark") {
			return false
		}
		if b.ready(); b.has(".play") {
			return true
		}
		b.next()
	}
}

func rateOnTheRig(tablet *tab, agent *labAgent) {
	for killed := false; tablet.nextWithSounds(); tablet.next() {
		for _, slot := range tablet.slots() {
			if tablet.play(slot); slot == "open" || !tablet.has(".desk") {
				continue
			}
			tablet.slide(channel(slot), map[bool]float64{true: 1.01, false: float64(slot[0]-'A') / 10}[slot == "A"])
			if !killed && slot == "C" && strings.Contains(tablet.text("#caption"), "Trial 2") {
				killed = true
				killMidTrial(tablet, agent)
			}
		}
	}
}

func killMidTrial(tablet *tab, agent *labAgent) {
	tablet.until(`document.querySelector(".waveform.running")`)
	before := tablet.ratings()
	agent.kill()
	tablet.untilText("The sound will be back shortly")
	if tablet.has(".play:enabled") {
		tablet.t.Error("a sound can be asked for while the agent is away")
	}
	tablet.audit("lab-waiting")
	agent.run("run", "--rig", "virtual")
	tablet.until(`!document.querySelector("#trouble").innerText && document.querySelector(".play:enabled")`)
	if after := tablet.ratings(); !slices.Equal(after, before) {
		tablet.t.Errorf("the ratings were %q, and are %q after the agent came back", before, after)
	}
	for _, slot := range tablet.slots()[:4] { // any of these may have been cut off before it started
		tablet.play(slot)
	}
	if eval[bool](tablet, `performance.getEntriesByType("resource").some(({name}) => name.endsWith("/sounds"))`) {
		tablet.t.Error("the browser asked for audio")
	}
}

func judgeRealOrVirtual(tablet *tab) {
	for ; tablet.nextWithSounds(); tablet.next() {
		for _, slot := range tablet.slots() {
			tablet.play(slot)
			tablet.until(`document.querySelector(%s)`, playButton(slot)+".heard")
		}
		tablet.choose(asked(0), "The first")
		tablet.slide(asked(1), 0.8)
		tablet.slide(asked(2), 0.5)
	}
}

func checkLabResults(desk *tab, s *server, experiment string, wantRows int, phrases ...string) {
	rows, interrupted := s.export(experiment), 0
	for _, row := range rows {
		if row["rig_simulated"] != "true" || row["measurements"] != "own" || row["finished"] != "true" {
			desk.t.Fatalf("a row of %s is %v", experiment, row)
		}
		if row["interruptions"] != "0" {
			interrupted++
		}
	}
	if wantInterrupted := map[string]int{"lab-headphone-eq": 6}[experiment]; len(rows) != wantRows || interrupted != wantInterrupted {
		desk.t.Errorf("%s has %d rows, of which %d were interrupted; want %d and %d", experiment, len(rows), interrupted, wantRows, wantInterrupted)
	}
	desk.open("http://" + s.addr + "/console/experiments/" + experiment + "/report")
	expectIn(desk.t, eval[string](desk, `document.body.textContent`), append(phrases, "on the virtual rig", "are simulated", "with their own measurements", "60 dBA")...)
}

func runLive(desk *tab, s *server) {
	desk.open("http://" + s.addr + "/console/lab")
	desk.audit("lab-home")
	desk.act("Live modes")
	desk.hit("Start")
	desk.until(`document.querySelector("#convergence polyline")?.points.length > 3`)
	desk.setSelect("effect", "flanger1")
	desk.until(`document.querySelector("#parameters input") && document.querySelector("#spectrum polyline")`)
	desk.audit("lab-live")
	desk.click("#stop")
	desk.until(`document.querySelector("#rig-tag").innerText === "Stopped" && [...document.querySelectorAll("#meters [aria-label^=headphone]")].every((meter) => meter.value === 0)`)
	if refusal := desk.text("#refusal:not([hidden])"); refusal != "" {
		desk.t.Errorf("the live page says: %s", refusal)
	}
}
