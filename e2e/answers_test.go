package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"auricle/internal/testkit"
)

// exchange makes one request and returns the reply's status and body.
func exchange(method, url, body string) (int, []byte, error) {
	request, err := http.NewRequest(method, url, strings.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	return response.StatusCode, reply, err
}

// join starts a session over the API and returns its address there.
func (s *server) join() string {
	s.t.Helper()
	_, reply, err := exchange(http.MethodPost, strings.Replace(s.link, "/t/", "/api/v1/links/", 1)+"/sessions", "")
	must(s.t, err)
	var session struct{ Token string }
	must(s.t, json.Unmarshal(reply, &session))
	return fmt.Sprintf("http://%s/api/v1/sessions/%s", s.addr, session.Token)
}

func wantStatus(t *testing.T, want int, method, url, body string) []byte {
	t.Helper()
	status, reply, err := exchange(method, url, body)
	if err != nil || status != want {
		t.Errorf("%s %s with %s: got %d %.200s (%v), want %d", method, url, body, status, reply, err, want)
	}
	return reply
}

func tinyAnswer(values string) string {
	return `{"plays": {"open": 1, "A": 1, "B": 1, "C": 1}, "values": {` + values + `}}`
}

func TestAnAnswerIsCheckedAndStoredOnce(t *testing.T) {
	t.Parallel()
	s := serveText(t, strings.Replace(tinyStudy, "practice: 0", "practice: 0, comment: true, repetitions: 2", 1))
	session := s.join()
	for _, bad := range []string{
		tinyAnswer(`"A": "100", "B": "5"`), tinyAnswer(`"A": "99", "B": "5", "C": "5"`), tinyAnswer(`"A": "100", "B": "101", "C": "5"`),
		tinyAnswer(`"A": "100", "B": "NaN", "C": "5"`), tinyAnswer(`"A": "100", "B": "2.5", "C": "5"`),
		tinyAnswer(`"A": "100", "B": "5", "C": "5", "D": "5"`), `{"values": {"A": "100", "B": "5", "C": "5"}}`, `{"values":`,
	} {
		wantStatus(t, http.StatusUnprocessableEntity, http.MethodPut, session+"/pages/0/answer", bad)
	}
	good := tinyAnswer(`"A": "100", "B": "5", "C": "0", "comment": "=1+1, \"x\"\n\u0000"`)
	wantStatus(t, http.StatusConflict, http.MethodPut, session+"/pages/1/answer", good)
	wantStatus(t, http.StatusConflict, http.MethodGet, session+"/pages/2/sounds", "")
	wantStatus(t, http.StatusNotFound, http.MethodGet, session+"/pages/-1", "")
	wantStatus(t, http.StatusNotFound, http.MethodGet, session+"%00", "")

	var senders sync.WaitGroup
	for range 8 {
		senders.Go(func() { wantStatus(t, http.StatusOK, http.MethodPut, session+"/pages/0/answer", good) })
	}
	senders.Wait()
	wantStatus(t, http.StatusConflict, http.MethodPut, session+"/pages/0/answer", tinyAnswer(`"A": "100", "B": "6", "C": "0"`))
	rows := s.export("study")
	if len(rows) != 3 || rows[1]["score"] != "5" || rows[1]["comment"] != "'=1+1, \"x\"\n\uFFFD" {
		t.Errorf("stored %q", rows)
	}
}

func TestTheSizeOfTheSoundsGivesNoAnswerAway(t *testing.T) {
	t.Parallel()
	s := serveText(t, "materials: {m: {noise: {seconds: 0.3}}}\nconditions: {dull: {chain: [anchor: low]}}\nset_volume: false\nflow: [abx: {repetitions: 4, practice: 0}]")
	session, sizes := s.join(), map[int]bool{}
	for page := range 4 {
		url := fmt.Sprint(session, "/pages/", page)
		sizes[len(wantStatus(t, http.StatusOK, http.MethodGet, url+"/sounds", ""))] = true
		wantStatus(t, http.StatusOK, http.MethodPut, url+"/answer", `{"plays": {"A": 1, "B": 1, "X": 1}, "values": {"choice": "A"}}`)
	}
	if len(sizes) != 1 {
		t.Errorf("the responses had the sizes %v", sizes)
	}
}

func TestAnEditMakesANewVersion(t *testing.T) {
	t.Parallel()
	file := testkit.WriteFile(t, t.TempDir(), "study.yaml", []byte(tinyStudy))
	s := serve(t, file)
	restartWith := func(source string) {
		s.signal(os.Interrupt)
		testkit.WriteFile(t, filepath.Dir(file), "study.yaml", []byte(source))
		s.start()
	}
	early := s.join()
	restartWith("# only a comment\n" + tinyStudy)
	unchanged := s.join()
	restartWith(strings.Replace(tinyStudy, "softer", "other", 1))
	for _, session := range []string{early, unchanged, s.join()} {
		wantStatus(t, http.StatusOK, http.MethodPut, session+"/pages/0/answer", tinyAnswer(`"A": "100", "B": "5", "C": "0"`))
	}
	counts := map[string]int{}
	for _, row := range s.export("study") {
		counts[row["version"]+" "+row["condition"]]++
	}
	if got := fmt.Sprint(counts); got != "map[1 reference:2 1 soft:2 1 softer:2 2 other:1 2 reference:1 2 soft:1]" {
		t.Errorf("ratings by version and condition: %s", got)
	}
}

func TestCommandsRefuseBadInputWithAFix(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	broken := testkit.WriteFile(t, dir, "broken.yaml", []byte("materials: {m: gone.wav}\nflow: [mushr]"))
	for want, args := range map[string][]string{
		"broken.yaml:1: gone.wav does not exist": {"check", broken},
		"broken.yaml:2: there is no step":        {"render", broken, "--out", filepath.Join(dir, "out")},
		"absent.yaml: no such file":              {"serve", filepath.Join(dir, "absent.yaml"), "--data", filepath.Join(dir, "out")},
		"holds no Auricle database":              {"export", "study", "--data", filepath.Join(dir, "out")},
		"is not a subject link":                  {"simulate", "study.yaml"},
		"takes one argument":                     {"check"},
	} {
		var stderr strings.Builder
		cmd := command(t, args...)
		cmd.Stderr = &stderr
		if stdout, err := cmd.Output(); err == nil || len(stdout) > 0 || !strings.Contains(stderr.String(), want) || !strings.Contains(stderr.String(), "fix: ") {
			t.Errorf("%v: %v, with %q and %q; want %q", args, err, stdout, &stderr, want)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
		t.Error("a failed command left a folder behind")
	}
}
