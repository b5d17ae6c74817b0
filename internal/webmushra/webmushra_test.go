package webmushra

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/blobs"
	"auricle/internal/render"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

// TestMain seeds the property tests. Give -rapid.seed to try other cases.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// tone is a short WAV file that differs from those of other pitches.
func tone(rateHz, pitchHz int) *fstest.MapFile {
	s := audio.New(rateHz, 1, rateHz/50)
	for i := range s.Channels[0] {
		s.Channels[0][i] = 0.2 * math.Sin(2*math.Pi*float64(pitchHz*i)/float64(rateHz))
	}
	var wav bytes.Buffer
	if err := audiofile.WriteWAV(&wav, s); err != nil {
		panic(err)
	}
	return &fstest.MapFile{Data: wav.Bytes()}
}

func testRoot() fstest.MapFS {
	root := fstest.MapFS{"slow.wav": tone(44100, 300), "notes.wav": {Data: []byte("not audio")}}
	for i, name := range []string{
		"configs/sounds/harp/ref.wav", "configs/sounds/harp/opus.wav", "configs/sounds/harp/aac.wav",
		"configs/sounds/voice/ref.wav", "configs/sounds/voice/opus.wav", "configs/sounds/voice/aac.wav",
		"r.wav", "a.wav", "b.wav", "c.wav", "my files/tu\u0308r #1.wav", "takes/trumpet.wav", "100%.wav",
	} {
		root[name] = tone(48000, 400+50*i)
	}
	return root
}

func everything(t testing.TB) string {
	data, err := os.ReadFile("testdata/everything.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// imported is a study with its parsed experiment.
type imported struct {
	*Study
	*experiments.Experiment
}

type failer interface {
	Helper()
	Fatalf(string, ...any)
}

var sharedRoot = testRoot()

func mustImport(t failer, config string) imported {
	t.Helper()
	study, err := Import("study.yaml", []byte(config), sharedRoot)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, config)
	}
	e, problems := experiments.Parse(ExperimentFile, study.Source)
	if problems = append(problems, e.Warnings...); len(problems) > 0 {
		t.Fatalf("%v\nin:\n%s", problems, study.Source)
	}
	return imported{study, e}
}

func (s imported) pages(seed uint64) []trial.Page {
	return s.Plan(seed, func() map[trial.Draw]int { return nil }).Pages
}

// played returns the file in the root that a stimulus is made from.
func (s imported) played(stimulus trial.Stimulus) string {
	path := s.Recipe(stimulus).Source.File
	return s.Files[slices.IndexFunc(s.Files, func(f File) bool { return f.Path == path })].From
}

// hidden lists a page's rated sounds as NAME=FILE, sorted.
func (s imported) hidden(page trial.Page) string {
	var sounds []string
	for _, sound := range page.Hidden() {
		sounds = append(sounds, sound.RatedAs()+"="+strings.TrimPrefix(s.played(sound.Stimulus), "configs/sounds/"))
	}
	slices.Sort(sounds)
	return strings.Join(sounds, " ")
}

func expect[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %#v, want %#v", what, got, want)
	}
}

func expectMention(t *testing.T, list textfile.Problems, line int, words string) {
	t.Helper()
	if !slices.ContainsFunc(list, func(p textfile.Problem) bool {
		return p.Line == line && p.Fix != "" && strings.Contains(p.Cause, words)
	}) {
		t.Errorf("nothing on line %d mentions %q:\n%v", line, words, list)
	}
}

func TestEveryTypeOfPageRunsAsItDid(t *testing.T) {
	s := mustImport(t, everything(t))
	var kinds []string
	pages, views := map[string]trial.Page{}, map[string]trial.View{}
	for _, page := range s.pages(1) {
		kinds = append(kinds, s.Step(page).Kind)
		name := page.Material
		if name == "" {
			name = s.Step(page).Kind
		}
		pages[name], views[name] = page, s.View(page)
	}
	expect(t, "pages", strings.Join(kinds, " "),
		"page consent volume mushra mushra mushra bs1116 bs1116 which_reference which_reference scales scales ranking questionnaire")
	expect(t, "id and title", s.ID+"/"+s.Title, "codecs_1/Codecs: a comparison")
	expect(t, "welcome", views["page"].Title+"/"+views["page"].Text, "Welcome/Please note: wear **headphones**.")
	expect(t, "volume", fmt.Sprint(views["volume"].Title, " ", *views["volume"].Questions[0].Start), "Level -6") // 20 log10(0.5)
	expect(t, "thanks", s.Thanks, "Thank *you*!")

	expect(t, "voice", s.hidden(pages["voice"]), "aac=voice/aac.wav low_anchor=voice/ref.wav mid_anchor=voice/ref.wav opus=voice/opus.wav reference=voice/ref.wav")
	expect(t, "voice's trial", pages["voice"].Trial(), "voice")
	expect(t, "voice's wording", views["voice"].Title+"/"+views["voice"].Text, "Voice/Rate the quality.")
	expect(t, "voice's playback", views["voice"].Playback, trial.Playback{Switching: "keep", FadeMS: 5, Loop: true, Waveform: true, Listen: "optional"})
	expect(t, "a rating of 100 is needed", views["voice"].NeedsTop, false)
	expect(t, "harp's step", pages["harp"].Step, pages["voice"].Step)
	expect(t, "training's step", pages["training"].Step, "training")
	expect(t, "looping without the key", views["training"].Playback.Loop, true)
	expect(t, "looping turned off", views["fine"].Playback.Loop, false)
	expect(t, "switchBack", views["order"].Playback.Switching, "restart")
	expect(t, "third answer", views["pair"].Questions[0].Options[2].Label, "No idea")
	expect(t, "names that look like numbers", slices.Contains([]string{"pair_010", "pair_1.10"}, pages["pair"].Trial()), true)

	expect(t, "liking", s.hidden(pages["liking"]), "no=voice/aac.wav reference=voice/ref.wav")
	liking, effort := views["liking"], views["effort"]
	expect(t, "liking's scale", fmt.Sprintln(liking.Title, liking.Playback.Listen, liking.Questions[0].Optional, liking.Questions[0].Options), "Liking whole false [{-1 Dislike} {1 Like}]\n")
	expect(t, "effort's second scale", fmt.Sprintln(effort.Playback.Listen, effort.Questions[1].Optional, effort.Questions[1].Options), "start true [{1 Near} {2 Far}]\n")

	q := views["questionnaire"].Questions
	expect(t, "age", fmt.Sprintln(q[0].ID, q[0].Input, *q[0].Min, *q[0].Max, q[0].Optional), "age number 18 99 false\n")
	expect(t, "expert", fmt.Sprint(q[1].Options), "[{yes Yes} {no No}]")
	expect(t, "comment", fmt.Sprintln(q[2].ID, q[2].Input, q[2].Optional), "subject_comment long_text true\n")

	lines := strings.Split(everything(t), "\n")
	for written, words := range map[string]string{
		"showButtonPreviousPage": "previous page", "createAnchor35": "low_anchor", "type: spatial": "spatial", "showResults": "not shown",
		"value: -1": "pictures", "value: near": `"far" as 2`, "default: 30": "blank", "type: long_text": "subject_comment", "type: ranking": "1 is the best",
	} {
		expectMention(t, s.Notes, 1+slices.IndexFunc(lines, func(l string) bool { return strings.Contains(l, written) }), words)
	}
}

func TestWrittenFolderRendersByItself(t *testing.T) {
	config := strings.Replace(everything(t), "010: configs/sounds/voice/opus.wav", "010: slow.wav", 1)
	s, dir := mustImport(t, config), t.TempDir()
	if err := s.Write(sharedRoot, dir, false); err != nil {
		t.Fatal(err)
	}
	disk, done, err := blobs.Cache(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer done()
	draft := render.Draft{Name: ExperimentFile, Source: s.Source, Files: func(path string) ([]byte, error) { return fs.ReadFile(os.DirFS(dir), path) }}
	_, manifest, err := render.Renderer{Store: blobs.New(disk)}.Prepare(t.Context(), draft, true)
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "rate", manifest.SampleRate, 48000)
	expect(t, "stimuli", len(manifest.Stimuli), 3+5+5+3+3+2+2+2)
	expect(t, "the conversion is noted", strings.Contains(s.Notes.Error(), "44100 Hz is converted to 48000 Hz"), true)
}

func TestWriteKeepsDifferentFiles(t *testing.T) {
	s, dir := mustImport(t, everything(t)), t.TempDir()
	edited, missing := filepath.Join(dir, ExperimentFile), filepath.Join(dir, "audio", "harp", "ref.wav")
	if err := errors.Join(s.Write(sharedRoot, dir, false), s.Write(sharedRoot, dir, false), os.WriteFile(edited, []byte("mine"), 0o644), os.Remove(missing)); err != nil {
		t.Fatal(err)
	}
	if err := s.Write(sharedRoot, dir, false); err == nil || !strings.Contains(err.Error(), edited) {
		t.Errorf("writing over an edited file gave %v", err)
	}
	kept, _ := os.ReadFile(edited)
	_, err := os.Stat(missing)
	expect(t, "the edited file", string(kept), "mine")
	expect(t, "nothing was written", errors.Is(err, fs.ErrNotExist), true)
	expect(t, "replacing", s.Write(sharedRoot, dir, true), nil)
	replaced, _ := os.ReadFile(edited)
	expect(t, "the replaced file", string(replaced), string(s.Source))
}

func TestPaths(t *testing.T) {
	for written, want := range map[string]string{
		`./takes//trumpet.wav`:                  "takes/trumpet.wav",
		`/takes/trumpet.wav?v=2`:                "takes/trumpet.wav",
		`takes\trumpet.wav`:                     "takes/trumpet.wav",
		`"takes\trumpet.wav"`:                   "takes/trumpet.wav",
		`"configs\sounds\harp\opus.wav"`:        "configs/sounds/harp/opus.wav",
		`C:\xampp\htdocs\app\takes\trumpet.wav`: "takes/trumpet.wav",
		`Takes/Trumpet.WAV`:                     "takes/trumpet.wav",
		`my%20files/t%C3%BCr%20%231.wav`:        "my files/tu\u0308r #1.wav",
		`'my files/tür #1.wav'`:                 "my files/tu\u0308r #1.wav",
		`100%.wav`:                              "100%.wav",
	} {
		s := mustImport(t, "pages:\n- type: mushra\n  reference: r.wav\n  stimuli:\n    x: "+written)
		expect(t, written, s.played(trial.Stimulus{Material: "mushra", Condition: "x"}), want)
	}
}

func TestAllProblemsComeAtOnce(t *testing.T) {
	_, err := Import("study.yaml", []byte(`pages:
- type: mushra
  stimuli:
    a: absent.wav
    b: takes/../../r.wav
    c: https://example.org/a.wav
    d: notes.wav
    e: takes
    f: '%2e%2e/r.wav'
- type: likert_multi_stimulus
  stimuli: [a.wav]
  response: []
`), sharedRoot)
	problems, _ := errors.AsType[textfile.Problems](err)
	for line, words := range map[int]string{
		2: `"reference" has no audio`, 4: "does not exist", 5: "leads out of the root", 6: "on the web", 7: "not a WAV", 8: "does not exist",
		9: "does not exist", 11: "no stimuli by name", 12: "no points",
	} {
		expectMention(t, problems, line, words)
	}
}

func TestNamesThatCannotBeKept(t *testing.T) {
	s := mustImport(t, `pages:
- {type: mushra, id: a/b, reference: r.wav, createAnchor35: true,
   stimuli: {reference: a.wav, low_anchor: b.wav, anchor35: c.wav, X: 100%.wav, x: takes/trumpet.wav}}
- {type: mushra, id: a/b, reference: a.wav, stimuli: {x: c.wav, x: a.wav}}
`)
	pages := s.pages(1)
	expect(t, "trials", pages[0].Trial()+" "+pages[1].Trial(), "a_b a_b_2")
	expect(t, "first", s.hidden(pages[0]), "X=100%.wav anchor35=c.wav low_anchor=r.wav low_anchor_listed=b.wav reference=r.wav reference_listed=a.wav x_2=takes/trumpet.wav")
	expect(t, "second", s.hidden(pages[1]), "reference=a.wav x_2=c.wav")
	expectMention(t, s.Notes, 3, "reference_listed")
	expectMention(t, s.Notes, 4, "a_b_2")
	expectMention(t, s.Notes, 4, "given twice")
}

func TestQuirksOfKeys(t *testing.T) {
	s := mustImport(t, `language: de
pages:
- random
- {type: volume, stimulus: c.wav, defaultVolume: 1}
- {type: volume, stimulus: c.wav, defaultVolume: 0.1}
- &shared {type: mushra, id: one, reference: r.wav, stimuli: {x: a.wav}, enableLooping: off}
- <<: *shared
  id: two
  enableLooping: False
  randomize: false
  showConditionNames: true
  createanchor35: true
- {type: finish, name: Danke, content: Das war es., popupContent: Gespeichert.}
`)
	pages := s.pages(1)
	expect(t, "the last volume page sets the start", *s.View(pages[0]).Questions[0].Start, -20)
	expect(t, "looping", fmt.Sprint(s.View(pages[2]).Playback.Loop, s.View(pages[3]).Playback.Loop), "true false")
	expect(t, "sounds", s.hidden(pages[3]), "reference=r.wav x=a.wav")
	expect(t, "ending", s.Language+"/"+s.Words()("finished_title")+"/"+s.Thanks, "de/Danke/Das war es.\n\nGespeichert.")
	for line, words := range map[int]string{3: "no effect", 6: "counts as on", 10: "randomize", 11: "not blind", 12: "createanchor35"} {
		expectMention(t, s.Notes, line, words)
	}
}

func TestFixedOrderAndShownNames(t *testing.T) {
	s := mustImport(t, `pages:
- &open {type: mushra, id: one, reference: r.wav, stimuli: {z: a.wav, 64: b.wav, 8: c.wav}, createAnchor35: true, randomize: false, showConditionNames: true}
- {<<: *open, id: two, reference: a.wav}
- {type: mushra, id: three, reference: b.wav, stimuli: {x: a.wav, y: c.wav}, randomize: false}
- {type: mushra, id: four, reference: c.wav, stimuli: {y: a.wav, x: b.wav}, randomize: false}
- {type: mushra, id: five, reference: r.wav, stimuli: {z: b.wav, 64: c.wav, 8: a.wav}, createAnchor35: true}
`)
	for seed := range uint64(5) {
		var shown []string
		pages := s.pages(seed)
		for _, page := range pages[:4] {
			for i, q := range s.View(page).Questions {
				shown = append(shown, page.Hidden()[i].RatedAs()+"="+q.SoundName)
			}
		}
		const open = "8=8 64=64 z=z reference=reference low_anchor=low_anchor "
		expect(t, "the sliders", strings.Join(shown, " "), open+open+"x= y= reference= y= x= reference=")
		expect(t, "blind and open trials are pooled", s.Step(pages[0]).Name == s.Step(pages[4]).Name, false)
	}
}

func TestAudioInAPageOfText(t *testing.T) {
	s := mustImport(t, `pages:
- type: generic
  content: Good <audio controls src="r.wav"></audio> and bad <audio><source src="b.ogg"><source src="b.wav">No audio!</audio> <p hidden><audio src="c.wav"></audio>
- {type: generic, content: 'Gone <audio src="absent.wav"></audio> here <audio src="a.wav"></audio>'}
- {type: mushra, reference: slow.wav, stimuli: {x: slow.wav}}
`)
	pages := s.pages(1)
	expect(t, "sounds", s.hidden(pages[0])+", "+s.hidden(pages[1]), "reference=b.wav reference=r.wav, reference=a.wav")
	expect(t, "the second button", s.played(pages[0].Sound("B")), "b.wav")
	expect(t, "text", s.View(pages[0]).Text+"/"+s.View(pages[1]).Text, "Good (A) and bad (B)/Gone here")
	expect(t, "pages", len(pages), 3)
	expect(t, "the rate of the tested sounds", s.SampleRate, 44100)
	expectMention(t, s.Notes, 4, "absent.wav does not exist")
}

func TestAScaleOfOnePointStillRuns(t *testing.T) {
	s := mustImport(t, "pages: [{type: likert_multi_stimulus, stimuli: {x: a.wav}, response: [{value: heard, label: Heard it}]}]")
	expect(t, "answers", fmt.Sprint(s.View(s.pages(1)[0]).Questions[0].Options), "[{1 Heard it} {2 —}]")
	expectMention(t, s.Notes, 1, "needs two answers")
}

func TestAConfigPastedFromAWebPage(t *testing.T) {
	s := mustImport(t, "```yaml\ntestname:\u00a0Part 1: speech\npages:\n- type: Generic\n  name: Note:&nbsp;loud\n```\n")
	expect(t, "heading", strings.Join(strings.Fields(s.View(s.pages(1)[0]).Title), " "), "Note: loud")
	expect(t, "title and step", s.Title+"/"+s.Steps()[0].Kind, "Part 1: speech/page")
}

func TestFind(t *testing.T) {
	config := &fstest.MapFile{Data: []byte("testId: t\npages:\n- {type: volume, stimulus: sounds/a.wav}")}
	configs, err := Find(fstest.MapFS{
		"app/configs/2024/a.yaml": config, "app/sounds/a.wav": {}, "bare/configs/b.YML": config, "flat/c.yaml": config, "flat/sounds/a.wav": {},
		"flat/broken.yaml": {Data: []byte("testname: x\npages: [")}, "__MACOSX/app/configs/a.yaml": config,
		"app/docker-compose.yml": {Data: []byte("services: {}")}, "app/mkdocs.yml": {Data: []byte("pages: [index.md]")},
	})
	expect(t, "error", err, nil)
	expect(t, "configs", fmt.Sprint(configs), "[{app/configs/2024/a.yaml app} {bare/configs/b.YML bare} {flat/broken.yaml flat} {flat/c.yaml flat}]")
}

// FuzzImport checks that a config is either refused in its own terms, or gives an experiment that can be run.
func FuzzImport(f *testing.F) {
	f.Add(everything(f))
	f.Add("pages: [[random, {type: ranking, id: <<, stimuli: {'~': a.wav, ' ': b.wav}}, {type: generic, content: '<ul><li>a<table><tr><td>*'}]]")
	f.Add("pages: &a [*a]")
	f.Fuzz(func(t *testing.T, config string) {
		study, err := Import("study.yaml", []byte(config), sharedRoot)
		if err != nil {
			if _, ok := errors.AsType[textfile.Problems](err); !ok || strings.Contains(err.Error(), "would not run") {
				t.Fatal(err)
			}
			return
		}
		e, _ := experiments.Parse(ExperimentFile, study.Source)
		s := imported{study, e}
		for _, page := range s.pages(1) {
			if view := s.View(page); view.Title == "" || len(page.Sounds) > 0 && s.hidden(page) == "" {
				t.Fatalf("page %+v is incomplete", page)
			}
		}
	})
}
