package web

import (
	"bytes"
	"encoding/json"
	"flag"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"
)

var update = flag.Bool("update", false, "rewrite docs/openapi.json")

var document = sync.OnceValues(func() (*openapi3.T, error) {
	data, _ := json.Marshal(openAPI((&server{}).routes()))
	return openapi3.NewLoader().LoadFromData(data)
})

func TestOpenAPIIsValidAndMatchesTheRouter(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const kept = "../docs/openapi.json"
	served := l.stranger.get("/api/v1/openapi.json").is(http.StatusOK).Body.Bytes()
	if *update {
		must(t, os.WriteFile(kept, served, 0o644))
	}
	if text, _ := os.ReadFile(kept); !bytes.Equal(text, served) {
		t.Error("docs/openapi.json is out of date\n  fix: go test ./web -run OpenAPI -update")
	}
	doc, err := openapi3.NewLoader().LoadFromData(served)
	must(t, err)
	must(t, doc.Validate(t.Context()))

	described := map[string]bool{}
	for path, item := range doc.Paths.Map() {
		for method := range item.Operations() {
			described[method+" "+path] = true
		}
	}
	for _, r := range l.walk() {
		if pattern := r.method + " " + r.path; strings.HasPrefix(r.path, "/api/") {
			equal(t, pattern+" is described", described[pattern], true)
			delete(described, pattern)
		}
	}
	equal(t, "operations without a route", len(described), 0)
}

// conforms checks a response's status, media type and body against the document.
func (l *lab) conforms(request *http.Request, r response) {
	doc, err := document()
	must(l.t, err)
	item := doc.Paths.Value(l.servers[0].(chi.Routes).Find(chi.NewRouteContext(), request.Method, request.URL.Path))
	if item == nil {
		return // no such route
	}
	responses := item.GetOperation(request.Method).Responses
	described := responses.Status(r.Code)
	if r.Code >= 400 {
		described = responses.Default()
	}
	if described == nil {
		l.t.Errorf("%s: status %d is not in the OpenAPI document", r.what, r.Code)
		return
	}
	body := described.Value.Content.Get(r.Header().Get("Content-Type"))
	if (body == nil) != (r.Body.Len() == 0) {
		l.t.Errorf("%s: %d bytes of %q are not what the OpenAPI document says", r.what, r.Body.Len(), r.Header().Get("Content-Type"))
	} else if body != nil && body.Schema != nil {
		var value any
		must(l.t, json.Unmarshal(r.Body.Bytes(), &value))
		if err := body.Schema.Value.VisitJSON(value); err != nil {
			l.t.Errorf("%s: %v", r.what, err)
		}
	}
}
