package web

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"auricle/internal/agent"
	"auricle/internal/agent/link"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/labs"
	"auricle/internal/store"
	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

const smallRig = `
name: Booth
device: virtual
sample_rate: 32000
headphone: {left: 1, right: 2}
microphones: {internal: {left: 1, right: 2}, external: {left: 3, right: 4}}
loudspeakers: {zzspeaker: {channel: 3, azimuth: 30}}
loopback: {out: 4, in: 5}
`

// realOrNot has one pair: a loudspeaker, and the headset with that loudspeaker's response.
const realOrNot = `
level_dba: 60
materials: {zznoise: {noise: {seconds: 0.2}}}
loudspeakers: {zzspeaker: subject.brir.zzspeaker}
scenes:
  zzreal: [{material: zznoise, loudspeaker: zzspeaker}]
  zzvirtual: [{material: zznoise, virtual: zzspeaker}]
flow: [real_or_virtual: {practice: 0, sets: {s: {p: {real: zzreal, virtual: zzvirtual}}}}]
`

// booth is a virtual rig whose agent is linked to the first server, so that every other request is relayed.
type booth struct {
	*lab
	id      int64
	api     string
	rigFile string
	pairing link.Pairing
	ended   chan error
	quit    func()
}

func (l *lab) pair(rigFile string) *booth {
	front := httptest.NewServer(l.servers[0])
	l.t.Cleanup(front.Close)
	code := decoded[pairing](l.owner.post("/api/v1/pairings", nil).is(http.StatusCreated)).Code
	p, err := link.Pair(l.t.Context(), front.URL, strings.ToUpper(code), protocol.Rig{Name: "Booth"})
	must(l.t, err)
	if _, err := link.Pair(l.t.Context(), front.URL, code, protocol.Rig{Name: "Another"}); !errors.Is(err, link.ErrRefused) {
		l.t.Errorf("a code worked twice: %v", err)
	}
	all := decoded[[]store.Rig](l.owner.get("/api/v1/rigs"))
	id := all[len(all)-1].ID
	b := &booth{lab: l, id: id, api: fmt.Sprint("/api/v1/rigs/", id), rigFile: rigFile, pairing: p}
	b.connect()
	return b
}

func (b *booth) connect() {
	r, err := rig.Parse(filepath.Join(b.t.TempDir(), "rig.yaml"), []byte(b.rigFile))
	must(b.t, err)
	k := link.New(b.pairing, func(string) {})
	opened, err := agent.Open(r, agent.Options{Files: b.pairing, Emit: k.Emit})
	must(b.t, err)
	ctx, cancel := context.WithCancel(b.t.Context())
	ended, closed := make(chan error, 1), make(chan struct{})
	go func() {
		ended <- k.Run(ctx, opened)
		opened.Close()
		close(closed)
	}()
	b.ended, b.quit = ended, func() { cancel(); <-closed }
	b.t.Cleanup(b.quit)
	for range 2 { // requests take turns between the servers
		b.await("the link", func() bool { return b.state("").Online })
	}
}

func (b *booth) state(query string) labs.RigState {
	return decoded[labs.RigState](b.owner.get(b.api + query).is(http.StatusOK))
}

func (b *booth) await(what string, done func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("waited in vain for %s", what)
		}
	}
}

// sitting is a subject in a booth.
type sitting struct {
	*booth
	url, session string
}

func (b *booth) start(source string) sitting {
	testkit.Publish(b.t, b.catalogue, source)
	s := decoded[labSubject](b.owner.post(studyAPI+"/lab", labStart{b.id}).is(http.StatusCreated))
	_, token, _ := strings.Cut(s.SessionURL, "/s/")
	return sitting{b, studyAPI + "/lab/" + s.Subject, "/api/v1/sessions/" + token}
}

func (s sitting) measure(take labs.Take) protocol.Measured {
	s.t.Helper()
	take.Seconds = 0.5
	return decoded[protocol.Measured](s.owner.post(s.url+"/takes", take).is(http.StatusOK))
}

func (s sitting) handOver() { s.owner.post(s.url+"/handover", nil).is(http.StatusNoContent) }

func (s sitting) order(page int, o labs.Order) response {
	s.t.Helper()
	return s.stranger.post(fmt.Sprintf("%s/pages/%d/rig", s.session, page), o).is(http.StatusOK)
}

// reach answers pages until one has sounds, and returns its number and its slots.
func (s sitting) reach() (page int, slots []string) {
	for {
		page = decoded[struct{ Position int }](s.stranger.get(s.session)).Position
		for _, sound := range decoded[blindPage](s.stranger.get(fmt.Sprintf("%s/pages/%d", s.session, page)).is(http.StatusOK)).View.Sounds {
			slots = append(slots, sound.Slot)
		}
		if slots != nil {
			return page, slots
		}
		s.fillIn(page)
	}
}

// fillIn gives any valid answer, and reports whether the session goes on.
func (s sitting) fillIn(page int) bool {
	s.t.Helper()
	address := fmt.Sprintf("%s/pages/%d", s.session, page)
	view, values, plays := decoded[blindPage](s.stranger.get(address)).View, map[string]string{}, map[string]int{}
	for _, sound := range view.Sounds {
		plays[sound.Slot] = 1
	}
	for i, q := range view.Questions {
		if len(q.Options) > 0 {
			values[q.ID] = q.Options[i%len(q.Options)].Value
		} else if q.Max != nil {
			values[q.ID] = fmt.Sprint(*q.Max)
		}
	}
	receipt := s.stranger.send(http.MethodPut, address+"/answer", map[string]any{"values": values, "plays": plays}).is(http.StatusOK)
	return strings.Contains(receipt.Body.String(), `"active"`)
}

func (s sitting) logs() []store.Playback {
	return decoded[[]store.Playback](s.owner.get(s.url + "/playback"))
}

func wav(t *testing.T, s audio.Signal) string {
	var file bytes.Buffer
	must(t, audiofile.WriteWAV(&file, s))
	return file.String()
}

func TestTheBrowserCannotTellLoudspeakerFromHeadset(t *testing.T) {
	s := newLab(t).pair(smallRig).start(realOrNot)
	s.stranger.get("/t/" + s.link).says("takes place in the lab")
	s.stranger.post("/api/v1/links/"+s.link+"/sessions", nil).is(http.StatusConflict)
	s.owner.post(s.url+"/handover", nil).is(http.StatusConflict).says("brir.zzspeaker")
	s.measure(labs.Take{Kind: protocol.KindRoom})
	page, slots := s.reach()
	s.order(page, labs.Order{Action: "load"}).says(`"ready":false`)
	s.handOver()

	secrets := []string{"zz", "headphone.", "sha256", "Booth"}
	s.stranger.get(s.session).hides(secrets...)
	s.stranger.get(fmt.Sprintf("%s/pages/%d", s.session, page)).hides(secrets...)
	s.stranger.get(fmt.Sprintf("%s/pages/%d/sounds", s.session, page)).is(http.StatusConflict).hides("fLaC", "RIFF")
	deck := decoded[labs.Deck](s.order(page, labs.Order{Action: "load"}).says(`"ready":true`).hides(secrets...))
	if a, b := deck.DurationsS[slots[0]], deck.DurationsS[slots[1]]; a != b || a < 0.22 {
		t.Errorf("the sounds last %g and %g s, where both should have the room's tail", a, b)
	}
	for _, slot := range slots {
		s.order(page, labs.Order{Action: "play", Slot: slot}).says(`"ready":true`).hides(secrets...)
	}

	// A refusal names outputs, so only the experimenter may read it.
	s.owner.post(s.api+"/stop", nil).is(http.StatusNoContent)
	equal(t, "the reply of a stopped rig", s.order(page, labs.Order{Action: "load"}).Body.String(), `{"ready":false,"position_s":0}`)
	s.owner.get(s.url).says(`"trouble"`)
	s.fillIn(page)
	var routes []string
	for _, sound := range s.logs()[0].Log.Sounds {
		routes = append(routes, strings.Join(sound.Channels, " "))
	}
	slices.Sort(routes)
	equal(t, "the outputs that played", strings.Join(routes, "; "), "headphone.left headphone.right; zzspeaker")
}

func TestAnAgentReachesOnlyItsOwnRig(t *testing.T) {
	l := newLab(t)
	ours, theirs := l.pair(smallRig), l.pair(smallRig)
	s := ours.start(realOrNot)
	hash := s.measure(labs.Take{Kind: protocol.KindRoom}).Responses["brir.zzspeaker"]
	s.handOver()
	page, _ := s.reach()
	s.order(page, labs.Order{Action: "load"})
	s.fillIn(page)
	hashes := []protocol.Hash{hash}
	for _, sound := range s.logs()[0].Log.Sounds {
		hashes = append(hashes, sound.File)
	}
	for _, h := range hashes {
		_, err := ours.pairing.Get(t.Context(), h)
		must(t, err)
		if _, err := theirs.pairing.Get(t.Context(), h); err == nil {
			t.Errorf("another rig fetched %s", h)
		}
	}
	published := protocol.Hash(l.sql(`SELECT manifest -> 'stimuli' -> 0 ->> 'master_sha256' FROM versions LIMIT 1`))
	if _, err := ours.pairing.Get(t.Context(), published); err == nil {
		t.Error("a rig fetched audio of a version that it has no session of")
	}
	if theirs.pairing.Put(t.Context(), protocol.HashOf([]byte("x")), []byte("x")) == nil {
		t.Error("a rig without a subject delivered a file")
	}
	theirs.start(realOrNot)
	if theirs.pairing.Put(t.Context(), hash, []byte("x")) == nil {
		t.Error("a file was taken under another's hash")
	}
	l.stranger.with("Authorization", "Bearer "+ours.pairing.Token).get(studyAPI).is(http.StatusUnauthorized)
	equal(t, "the token is stored", strings.Contains(l.sql(`SELECT string_agg(r::text, '') FROM rigs r`), ours.pairing.Token), false)

	l.as(l.addUser("eve", store.Experimenter, "")).send(http.MethodDelete, ours.api, nil).is(http.StatusForbidden)
	l.owner.send(http.MethodDelete, ours.api, nil).is(http.StatusNoContent)
	if err := <-ours.ended; !errors.Is(err, link.ErrRefused) {
		t.Errorf("after revoking, the agent ended with %v", err)
	}
	if _, err := ours.pairing.Get(t.Context(), hash); !errors.Is(err, link.ErrRefused) {
		t.Errorf("a revoked token fetched a file: %v", err)
	}
	equal(t, "the other rig is online", theirs.state("").Online, true)
}

func TestMeasurementsAreRenderedFrozenAndErased(t *testing.T) {
	s := newLab(t).pair(smallRig).start(`
set_volume: false
materials: {m: {tone: {seconds: 0.1, level_db: -20}}}
conditions: {own: {chain: [convolve: {response: {subject: hptf, fallback: modelled_headphone}}]}}
flow: [acr: {conditions: [own], practice: 0}]`)
	for _, seating := range []int{0, 0, 0, 2} {
		s.measure(labs.Take{Kind: protocol.KindHeadphone, Seating: seating})
	}
	s.owner.get(s.url).says("seating.1", "seating.2").hides("seating.3")
	s.owner.get(s.url + "/measurements.zip").is(http.StatusOK).says("hptf.wav")
	s.handOver()

	put := func(name, file string) response {
		return s.owner.send(http.MethodPut, s.url+"/measurements/"+name, file)
	}
	planted := wav(t, audio.Signal{RateHz: 32000, Channels: [][]float64{{0.5}, {0.25}}})
	put("hptf", "not audio").is(http.StatusUnprocessableEntity)
	put("nose", planted).is(http.StatusUnprocessableEntity).says("brir.NAME")
	put("hptf", wav(t, audio.Signal{RateHz: 32000, Channels: [][]float64{{1}}})).is(http.StatusUnprocessableEntity).says("two channels")
	put("hptf", planted).is(http.StatusNoContent)
	equal(t, "the download", s.owner.get(s.url+"/measurements/hptf").Body.String(), planted)

	page, slots := s.reach()
	s.order(page, labs.Order{Action: "load"}).says(`"ready":true`)
	s.order(page, labs.Order{Action: "play", Slot: slots[0]})
	file := s.logs()[0].Log.Sounds[0].File
	data, err := s.pairing.Get(t.Context(), file)
	must(t, err)
	played, err := audiofile.Decode("played", data)
	must(t, err)
	for c, gain := range []float64{0.5, 0.25} { // a sine of −20 dB RMS peaks at 0.1·√2
		if got, want := slices.Max(played.Channels[c]), gain*0.1*math.Sqrt2; math.Abs(got-want) > 1e-3 {
			t.Errorf("channel %d peaks at %g, want %g", c, got, want)
		}
	}
	put("hptf", planted).is(http.StatusConflict).says("frozen")
	s.owner.post(s.url+"/takes", labs.Take{Kind: protocol.KindHeadphone}).is(http.StatusConflict).says("frozen")
	s.fillIn(page)
	s.owner.get(studyAPI+"/ratings.csv").says("rig,rig_simulated,measurements,dropouts", "Booth,true,uploaded,0")
	s.owner.get(studyAPI+"/report.html").says("virtual rig", "simulated", "uploaded responses for hptf")

	stored, err := s.catalogue.Audio.Has(t.Context(), string(file))
	must(t, err)
	equal(t, "the subject's audio is in the shared store", stored, false)
	s.stranger.send(http.MethodDelete, s.session, nil).is(http.StatusNoContent)
	for _, table := range []string{"seats", "seat_files", "measurements", "takes", "playback_logs"} {
		equal(t, "rows left in "+table, s.sql(`SELECT count(*) FROM `+table), "0")
	}
}

func TestAReadingEndsItsNoise(t *testing.T) {
	b := newLab(t).pair(smallRig)
	played := make(chan response)
	go func() { played <- b.owner.post(b.api+"/noise", protocol.PlayNoise{Output: "zzspeaker", Seconds: 30}) }()
	b.await("the noise", func() bool { return b.state("").Progress == "Playing noise on zzspeaker" })
	b.owner.post(b.api+"/calibration", protocol.Calibrate{Output: "zzspeaker", ReadingDBA: 70}).is(http.StatusOK)
	equal(t, "the noise ran to its end", decoded[protocol.Noise]((<-played).is(http.StatusOK)).SimulatedDBA != nil, false)
}

func TestAFaultIsNamedAndNotSaved(t *testing.T) {
	s := newLab(t).pair(smallRig + "virtual: {faults: {swap: [internal.left, internal.right]}}").start(realOrNot)
	s.measure(labs.Take{Kind: protocol.KindHeadphone})
	s.owner.get(studyPage+"/lab/s001?step=headphone").says("Swapped channels", "not saved")
	s.owner.get(s.url + "/measurements/hptf").is(http.StatusNotFound)
	s.owner.post(s.url+"/takes", labs.Take{Kind: protocol.KindIsolation}).is(http.StatusConflict).says("without the headset")

	testkit.Publish(t, s.catalogue, strings.ReplaceAll(realOrNot, "zzspeaker", "rear"))
	s.owner.post("/console/lab/subjects", url.Values{"rig": {fmt.Sprint(s.id)}, "experiment": {"study"}}).is(http.StatusUnprocessableEntity).says("lacks the output rear")
}

func TestEveryMethodAndCheckPlaysOnARig(t *testing.T) {
	const one = "{conditions: [a], practice: 0, repetitions: 1}"
	flow := "volume: {}, left_right: {rounds: 1, on_fail: flag}, huggins: {rounds: 1, on_fail: flag}, antiphase: {rounds: 1, mistakes: 0, on_fail: flag}, ranking: {}, pairwise: {}, " +
		"scales: {scales: {x: {}}}, real_or_virtual: {practice: 0, sets: {s: {p: {real: m, virtual: m}}}}"
	for method := range strings.FieldsSeq("mushra abx triangle which_reference bs1116 acr dcr ccr tagging") {
		flow += ", " + method + ": " + one
	}
	s := newLab(t).pair(smallRig).start(`
level_dba: 55
materials: {m: {noise: {seconds: 0.1}}}
conditions: {a: {chain: [gain: -6]}, b: {live: {mode: adaptive, effect: reverb1}}}
flow: [` + flow + `]`)
	s.measure(labs.Take{Kind: protocol.KindHeadphone})
	s.measure(labs.Take{Kind: protocol.KindRoom})
	s.handOver()
	pages := 0
	for more := true; more; {
		page, slots := s.reach()
		if !decoded[labs.Deck](s.order(page, labs.Order{Action: "load"})).Ready {
			t.Fatalf("page %d: %s", page, decoded[labSubject](s.owner.get(s.url)).Trouble)
		}
		s.order(page, labs.Order{Action: "play", Slot: slots[len(slots)-1]}).says(`"ready":true`)
		more, pages = s.fillIn(page), pages+1
	}
	logs, live := s.logs(), 0
	equal(t, "logs", len(logs), pages)
	for _, p := range logs {
		equal(t, fmt.Sprint("page ", p.Page, " is complete, and played"), p.Complete && slices.ContainsFunc(p.Log.Entries, func(e protocol.Entry) bool { return e.What == protocol.EntryPlay }), true)
		if slices.ContainsFunc(p.Log.Sounds, func(s protocol.Sound) bool { return s.Live != nil }) {
			live++
		}
	}
	equal(t, "some pages have a live mode", live > 0, true)
	equal(t, "the last page's gain", logs[pages-1].Log.GainDB, logs[0].Log.GainDB)
}

func TestAnAbsentAgentCostsNoAnswer(t *testing.T) {
	s := newLab(t).pair(smallRig).start(realOrNot)
	s.measure(labs.Take{Kind: protocol.KindRoom})
	s.handOver()
	page, slots := s.reach()
	s.order(page, labs.Order{Action: "load"})
	s.order(page, labs.Order{Action: "play", Slot: slots[0]})
	s.quit()
	for range s.servers {
		s.order(page, labs.Order{Action: "play", Slot: slots[1]}).says(`"ready":false`)
	}
	s.fillIn(page)
	if logs := s.logs(); len(logs) != 1 || logs[0].Complete || logs[0].Log.Entries[1].Slot != slots[0] {
		t.Errorf("the logs are %+v, want an incomplete one with the first play", logs)
	}
	s.owner.get(studyAPI + "/ratings.csv").says("Booth,true,own,0,1")
}

func TestLiveModeFromEitherServer(t *testing.T) {
	b := newLab(t).pair(smallRig + "virtual: {latency: 320}")
	for range b.servers {
		report := decoded[protocol.LiveReport](b.owner.post(b.api+"/live", labs.LiveRequest{Mode: protocol.ModeAllPass, Source: "noise"}).is(http.StatusOK))
		equal(t, "10 ms is too late, with a comb", report.TooLate && report.Comb != nil, true)
		b.owner.send(http.MethodPut, b.api+"/live/tuning", protocol.Tuning{Effect: "wah", Parameters: map[string]float64{"modulation_hz": 3}}).is(http.StatusOK)
		b.owner.send(http.MethodPut, b.api+"/live/tuning", protocol.Tuning{Effect: "wha"}).is(http.StatusConflict).says("wah")
	}
	b.await("levels", func() bool {
		meters := b.state("?telemetry").Telemetry
		return meters != nil && meters.PeakDB[protocol.HeadphoneLeft] > -80
	})
	b.owner.post(b.api+"/stop", nil).is(http.StatusNoContent)
	equal(t, "the mute", b.state("").Status.Muted, protocol.MutedStop)
}
