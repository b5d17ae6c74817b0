//go:build linux

package e2e

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"auricle/internal/blobs"
	"auricle/internal/session"
	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

// smallDisk mounts a file system of its own, or skips the test.
func smallDisk(t *testing.T, megabytes int) string {
	dir := t.TempDir()
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, fmt.Sprintf("size=%dm,mode=0755", megabytes)); err != nil {
		t.Skipf("this test fills a small tmpfs, which may not be mounted here: %v", err)
	}
	t.Cleanup(func() { must(t, syscall.Unmount(dir, syscall.MNT_DETACH)) })
	return dir
}

// fill takes all the room that is left on a small disk.
func fill(t *testing.T, dir string) (makeRoom func()) {
	f, err := os.CreateTemp(dir, "ballast")
	must(t, err)
	defer f.Close()
	for block := make([]byte, 1<<20); err == nil; {
		_, err = f.Write(block)
	}
	if !errors.Is(err, syscall.ENOSPC) {
		t.Fatal(err)
	}
	return func() { must(t, os.Remove(f.Name())) }
}

func TestAFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	dir := smallDisk(t, 120)
	data, file := filepath.Join(dir, "data"), testkit.WriteFile(t, t.TempDir(), "study.yaml", []byte(tinyStudy))
	s := serveAt(t, []string{"--data", data}, file)
	b := newTab(t)
	b.inject(script(t, "spy.js"))
	b.open(s.link)
	b.rateAll(0.3)
	other := s.join()

	t.Log("the table of answers cannot grow")
	makeRoom := fill(t, dir)
	b.submit()
	b.untilText("Not saved yet")
	if b.text("#status") != "" {
		t.Errorf("the status is %q on a full disk", b.text("#status"))
	}
	if said := wantStatus(t, http.StatusInsufficientStorage, http.MethodPut, other+"/pages/0/answer", tinyAnswer(`"A": "100", "B": "5", "C": "0"`)); !bytes.Contains(said, []byte("disk is full")) {
		t.Errorf("the server said %s", said)
	}
	wantRefusal(t, "free some space", "render", file, "--out", t.TempDir(), "--cache", filepath.Join(dir, "cache"))
	makeRoom()
	b.untilText("Trial 2 of 2")

	t.Log("Postgres dies, and has no room to start again")
	b.rateAll(0.6)
	conn, postmaster := privateDatabase(t, data)
	_ = conn.Close(context.Background())
	must(t, s.cmd.Process.Signal(syscall.SIGSTOP)) // so that the room which Postgres gives back is taken too
	must(t, syscall.Kill(postmaster, syscall.SIGQUIT))
	eventually(t, "Postgres has gone", func() bool {
		_, err := os.Stat(filepath.Join(data, "postgres", "data", "postmaster.pid"))
		return err != nil
	})
	makeRoom = fill(t, dir)
	must(t, s.cmd.Process.Signal(syscall.SIGCONT))
	b.submit()
	b.untilText("Not saved yet")
	eventually(t, "the log says why", func() bool { return strings.Contains(s.log.String(), "did not start, because the disk is full") })
	makeRoom()
	b.untilText("Thank you")

	if log := s.log.String(); !strings.Contains(log, "the disk is full: ") || !strings.Contains(log, "fix: free some space") {
		t.Error("the log does not say why answers failed")
	}
	var scores []string
	for _, row := range s.export("study") {
		if row["slot"] == "B" {
			scores = append(scores, row["subject"]+" "+row["score"])
		}
	}
	if got := fmt.Sprint(scores); got != "[s001 30 s001 60]" {
		t.Errorf("stored %s", got)
	}
}

// recordedStudy has one trial, which is made from a file.
func recordedStudy(t *testing.T) (path string, recording []byte) {
	dir := t.TempDir()
	var wav bytes.Buffer
	must(t, audiofile.WritePCMWAV(&wav, audio.Signal{RateHz: 48000, Channels: [][]float64{dsp.WhiteNoise(48000, 1)}}.Scaled(0.1), 16))
	testkit.WriteFile(t, dir, "hiss.wav", wav.Bytes())
	study := strings.Replace(tinyStudy, "{noise: {seconds: 2}}, hum: {tone: {seconds: 2}}", "hiss.wav", 1)
	return testkit.WriteFile(t, dir, "study.yaml", []byte(study)), wav.Bytes()
}

// decay flips one bit in the middle of each file.
func decay(t *testing.T, paths ...string) {
	for _, path := range paths {
		data, err := os.ReadFile(path)
		must(t, err)
		data[len(data)/2] ^= 1
		must(t, os.WriteFile(path, data, 0))
	}
}

func glob(t *testing.T, parts ...string) []string {
	paths, _ := filepath.Glob(filepath.Join(parts...))
	if len(paths) == 0 {
		t.Fatalf("there is nothing at %s", filepath.Join(parts...))
	}
	return paths
}

func TestDamagedAudioIsRepairedOrStopped(t *testing.T) {
	t.Parallel()
	file, recording := recordedStudy(t)
	s := serve(t, file)
	pathOf := func(data []byte) string {
		return filepath.Join(s.where[1], "audio", string(blobs.ObjectOf(blobs.Hash(data))))
	}
	sounds := s.join() + "/pages/0/sounds"
	published := wantStatus(t, http.StatusOK, http.MethodGet, sounds, "")
	files, err := session.Unbundle(published)
	must(t, err)
	served, kept := pathOf(files[0]), pathOf(recording)
	wantPublished := func(after string) {
		t.Helper()
		if !bytes.Equal(wantStatus(t, http.StatusOK, http.MethodGet, sounds, ""), published) {
			t.Errorf("after %s, other sounds are sent", after)
		}
	}

	decay(t, served)
	wantPublished("a flipped bit")

	info, err := os.Stat(served)
	must(t, err)
	decay(t, served)
	must(t, os.Chtimes(served, info.ModTime(), info.ModTime()))
	if _, got, err := exchange(http.MethodGet, sounds, ""); err == nil || len(got) >= len(files[0]) {
		t.Errorf("of a sound that decayed without a trace, %d of %d bytes arrived (%v)", len(got), len(files[0]), err)
	}
	wantPublished("silent decay")

	s.signal(os.Interrupt)
	must(t, errors.Join(os.RemoveAll(filepath.Join(s.where[1], "audio")), os.RemoveAll(filepath.Dir(file))))
	testkit.WriteFile(t, filepath.Dir(kept), filepath.Base(kept), recording)
	s.files = nil
	link := s.link
	s.start()
	eventually(t, "a restart has made it again, unasked", func() bool { _, err := os.Stat(served); return err == nil })
	wantPublished("the loss of all but the kept file")

	t.Log("with the kept file and the masters damaged too, the page is stopped")
	eventually(t, "the repairs are logged", func() bool { return strings.Count(s.log.String(), "very same bytes") == 3 })
	must(t, os.CopyFS(filepath.Join(s.where[1], "backup"), os.DirFS(filepath.Join(s.where[1], "audio"))))
	decay(t, glob(t, s.where[1], "audio", "content", "*", "*")...)
	if said := wantStatus(t, http.StatusServiceUnavailable, http.MethodGet, sounds, ""); bytes.Contains(said, []byte("hiss")) {
		t.Errorf("the subject is told %s", said)
	}
	b := newTab(t)
	b.open(link)
	b.untilText("not available just now")
	b.audit("sounds-stopped")
	if b.has(".play:enabled") {
		t.Error("a sound can be played")
	}
	console := b.another()
	console.open(s.console)
	console.untilText("Damaged audio")
	overview := "http://" + s.addr + "/console/experiments/study"
	console.open(overview)
	console.untilText("the kept copy of hiss.wav")
	console.audit("console-damaged-audio")
	if !strings.Contains(s.log.String(), "cannot be repaired") {
		t.Error("the log does not say so")
	}

	for _, path := range glob(t, s.where[1], "backup", "content", "*", "*") {
		must(t, os.Rename(path, filepath.Join(s.where[1], "audio", "content", filepath.Base(filepath.Dir(path)), filepath.Base(path))))
	}
	wantPublished("the files were put back")
	if console.open(overview); console.has(".outages") {
		t.Error("the console still warns")
	}
	b.front()
	b.ready()
}

func TestADamagedCacheChangesNoRendering(t *testing.T) {
	t.Parallel()
	file, _ := recordedStudy(t)
	cache := t.TempDir()
	render := func() (hashes []string) {
		out := t.TempDir()
		auricle(t, "render", file, "--out", out, "--cache", cache)
		for _, path := range append(glob(t, out, "hiss", "*"), filepath.Join(out, "manifest.json")) {
			data, err := os.ReadFile(path)
			must(t, err)
			hashes = append(hashes, blobs.Hash(data))
		}
		return hashes
	}
	want := fmt.Sprint(render())
	decay(t, glob(t, cache, "content", "*", "*")...)
	auricle(t, "check", file, "--cache", cache)
	for _, path := range glob(t, cache, "content", "*", "*") {
		if data, _ := os.ReadFile(path); blobs.Hash(data) != filepath.Base(path) {
			t.Errorf("check left %s damaged", path)
		}
	}
	decay(t, glob(t, cache, "content", "*", "*")...)
	if got := fmt.Sprint(render()); got != want {
		t.Errorf("with damaged masters the files are %s, want %s", got, want)
	}
	for _, path := range glob(t, cache, "records", "*", "*") { // still JSON, but with a peak that would lower all levels
		data, _ := os.ReadFile(path)
		must(t, os.WriteFile(path, bytes.Replace(data, []byte(`"peak":0`), []byte(`"peak":8`), 1), 0))
	}
	if got := fmt.Sprint(render()); got != want {
		t.Errorf("with damaged records the files are %s, want %s", got, want)
	}
}
