package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"testing"

	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

// What a release's fixtures keep of the console: people, files, drafts, links, decisions and plans.

const keptStudy = "experiments/release/"

var keptRoutes = []string{
	"users", "library", "experiments/unfinished/draft/revisions/1",
	keptStudy + "grants", keptStudy + "links", keptStudy + "recruitment", keptStudy + "decisions", keptStudy + "plans", keptStudy + "versions", keptStudy + "versions/1/manifest",
}

// useConsole does what experimenters do, and writes what the API then says into dir.
func (s *server) useConsole(dir string) {
	api := s.asOwner()
	var click bytes.Buffer
	must(s.t, audiofile.WriteWAV(&click, audio.Signal{RateHz: 16000, Channels: [][]float64{{0, 0.5, -0.5, 0}}}))
	api(http.MethodPost, "library?name=click.wav", click.String())
	api(http.MethodPost, "experiments", `{"template": "abx", "title": "Unfinished"}`)
	api(http.MethodPost, "users", `{"name": "analyst", "role": "analyst"}`)
	api(http.MethodPost, keptStudy+"grants", `{"name": "analyst", "role": "analyst"}`)
	api(http.MethodPost, keptStudy+"links", `{"count": 2}`)
	api(http.MethodPatch, keptStudy+"recruitment", `{"quota": 24}`)
	excluded := parseCSV(s.t, s.exportText("sessions"))[0]["subject"]
	api(http.MethodPost, keptStudy+"subjects/"+excluded+"/decisions", `{"action": "excluded", "reason": "Wore one earbud"}`)
	api(http.MethodPost, keptStudy+"plans", `{"analyses": [{"id": "means", "request": {"type": "descriptives"}}]}`)
	replies := map[string]json.RawMessage{}
	for _, route := range keptRoutes {
		replies[route] = api(http.MethodGet, route, "")
	}
	text, err := json.Marshal(replies)
	must(s.t, err)
	testkit.WriteFile(s.t, dir, "api.json", append(text, '\n'))
}

// checkConsole compares what the API says with what was kept in dir.
func (s *server) checkConsole(t *testing.T, dir string) {
	var replies object
	must(t, json.Unmarshal([]byte(kept(t, dir, "api.json")), &replies))
	api := s.asOwner()
	for route, was := range replies {
		var now any
		must(t, json.Unmarshal(api(http.MethodGet, route, ""), &now))
		wantKept(t, route, was, now)
	}
}

// wantKept allows new fields, and nothing else new.
func wantKept(t *testing.T, path string, was, now any) {
	switch was := was.(type) {
	case object:
		fields, _ := now.(object)
		for name := range was {
			wantKept(t, path+"."+name, was[name], fields[name])
		}
	case []any:
		items, _ := now.([]any)
		if len(items) != len(was) {
			t.Errorf("%s has %d items, and had %d", path, len(items), len(was))
			return
		}
		for i := range was {
			wantKept(t, fmt.Sprintf("%s[%d]", path, i), was[i], items[i])
		}
	default:
		if now != was {
			t.Errorf("%s is %v, and was %v", path, now, was)
		}
	}
}
