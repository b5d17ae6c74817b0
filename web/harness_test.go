package web

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"auricle/experiments/trial"
	"auricle/internal/accounts"
	"auricle/internal/blobs"
	"auricle/internal/publish"
	"auricle/internal/store"
	"auricle/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var must = testkit.Must

// shortStudy has consent, a check that screens out, and two trials.
const shortStudy = `
title: Short study
set_volume: false
materials: {zzlow: {tone: {frequency_hz: 300, seconds: 0.2}}, zzhigh: {tone: {frequency_hz: 900, seconds: 0.2}}}
conditions: {zzquiet: {chain: [gain: -6]}}
flow:
  - consent: I agree.
  - attention: {question: Pick yes, options: ["yes", "no"], correct: "yes", on_fail: stop}
  - acr: {conditions: [zzquiet], training: false, practice: 0}
`

const (
	studyAPI  = "/api/v1/experiments/study"
	studyPage = "/console/experiments/study"
)

// lab is an installation with shortStudy, behind two servers that take requests in turn.
type lab struct {
	t         *testing.T
	catalogue *publish.Catalogue
	accounts  accounts.Service
	servers   [2]http.Handler
	turn      chan int
	url, link string
	log       bytes.Buffer
	owner     client
	stranger  client
}

func newLab(t *testing.T) *lab {
	c, url := testkit.Site(t)
	l := &lab{t: t, catalogue: c, accounts: accounts.Service{DB: c.DB}, url: url, link: testkit.Publish(t, c, shortStudy).Link, turn: make(chan int, 1)}
	log := slog.New(slog.NewTextHandler(&l.log, nil))
	l.servers = [2]http.Handler{New(c, log), New(&publish.Catalogue{DB: c.DB, Audio: c.Audio, Log: log}, log)}
	l.turn <- 0
	l.stranger = client{lab: l}
	l.owner = l.as(store.FirstOwner)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(l.log.String())
		}
	})
	return l
}

// sql looks behind the store. It returns the first value of the first row, if any, as text.
func (l *lab) sql(query string, args ...any) (value string) {
	l.t.Helper()
	conn, err := pgx.Connect(l.t.Context(), l.url)
	must(l.t, err)
	defer conn.Close(l.t.Context())
	rows, _ := conn.Query(l.t.Context(), query, args...)
	if rows.Next() {
		values, _ := rows.Values()
		value = fmt.Sprint(values[0])
	}
	rows.Close()
	must(l.t, rows.Err())
	return value
}

// dump is the text of every row in the database.
func (l *lab) dump() string {
	return l.sql(`SELECT string_agg(query_to_xml('SELECT t::text FROM ' || quote_ident(tablename) || ' t', false, false, '')::text, '') FROM pg_tables WHERE schemaname = 'public'`)
}

// client sends requests with some headers.
type client struct {
	*lab
	header http.Header
}

func (c client) with(name, value string) client {
	c.header = c.header.Clone()
	if c.header == nil {
		c.header = http.Header{}
	}
	c.header.Add(name, value)
	return c
}

// as is a browser that is signed in as a user.
func (l *lab) as(user int64) client {
	secret := store.NewToken()
	_, err := l.catalogue.DB.AddCredential(l.t.Context(), user, store.SignIn, blobs.Hash([]byte(secret)), "", 0)
	must(l.t, err)
	return l.stranger.with("Cookie", signInCookie+"="+secret)
}

// keeping is a browser with only the cookies that a response set.
func (l *lab) keeping(r response) client {
	c := l.stranger
	for _, set := range r.Result().Cookies() { //nolint:bodyclose // a recorder's body needs no closing
		c = c.with("Cookie", set.Name+"="+set.Value)
	}
	return c
}

type response struct {
	*httptest.ResponseRecorder
	t    *testing.T
	what string
}

// send takes a body of url.Values for a form, or else a string of JSON or a value for it.
// It holds the answers of the API against the OpenAPI document.
func (c client) send(method, path string, body any) response {
	var content io.Reader
	contentType := "application/json"
	switch body := body.(type) {
	case nil:
	case url.Values:
		content, contentType = strings.NewReader(body.Encode()), "application/x-www-form-urlencoded"
	case string:
		content = strings.NewReader(body)
	default:
		data, _ := json.Marshal(body)
		content = bytes.NewReader(data)
	}
	request := httptest.NewRequestWithContext(c.t.Context(), method, path, content)
	request.Header = c.with("Content-Type", contentType).header
	r := response{httptest.NewRecorder(), c.t, method + " " + path}
	turn := <-c.turn
	c.turn <- 1 - turn
	c.servers[turn].ServeHTTP(r.ResponseRecorder, request)
	if isAPI(request) {
		c.conforms(request, r)
	}
	return r
}

func (c client) get(path string) response { return c.send(http.MethodGet, path, nil) }

func (c client) post(path string, body any) response { return c.send(http.MethodPost, path, body) }

func (r response) is(status int) response {
	r.t.Helper()
	if r.Code != status {
		r.t.Fatalf("%s: status %d, want %d\n%.600s", r.what, r.Code, status, r.Body)
	}
	return r
}

func (r response) says(texts ...string) response {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.Body.String(), text) {
			r.t.Errorf("%s does not say %q:\n%.1500s", r.what, text, r.Body)
		}
	}
	return r
}

func (r response) hides(texts ...string) response {
	r.t.Helper()
	for _, text := range texts {
		if strings.Contains(fmt.Sprint(r.Header(), r.Body), text) {
			r.t.Errorf("%s gives away %q", r.what, text)
		}
	}
	return r
}

func (r response) leadsTo() string {
	r.t.Helper()
	return r.is(http.StatusSeeOther).Header().Get("Location")
}

func decoded[T any](r response) (value T) {
	r.t.Helper()
	if err := json.Unmarshal(r.Body.Bytes(), &value); err != nil || r.Code >= 300 {
		r.t.Fatalf("%s: status %d, %v\n%.600s", r.what, r.Code, err, r.Body)
	}
	return value
}

// column returns a column of a CSV response, joined by commas.
func (r response) column(name string) string {
	r.t.Helper()
	rows, err := csv.NewReader(strings.NewReader(r.is(http.StatusOK).Body.String())).ReadAll()
	must(r.t, err)
	var cells []string
	for i, heading := range rows[0] {
		for _, row := range rows[1:] {
			if heading == name {
				cells = append(cells, row[i])
			}
		}
	}
	return strings.Join(cells, ",")
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (l *lab) recruit(patch string) {
	l.t.Helper()
	l.owner.send(http.MethodPatch, studyAPI+"/recruitment", patch).is(http.StatusOK)
}

// join starts a session as a browser would, at a link that may have a query. It returns the token.
func (l *lab) join(link string) string {
	l.t.Helper()
	return strings.TrimPrefix(l.stranger.post("/t/"+link, nil).leadsTo(), "/s/")
}

// answer gives the option with a value, or else the first, and takes the given seconds over it.
func (l *lab) answer(token string, page int, value string, seconds int) {
	l.t.Helper()
	path := fmt.Sprintf("/api/v1/sessions/%s/pages/%d", token, page)
	view := decoded[blindPage](l.stranger.get(path)).View
	if value == "" {
		value = view.Questions[0].Options[0].Value
	}
	a := trial.Answer{Values: map[string]string{view.Questions[0].ID: value}, Plays: map[string]int{"A": 1}, DurationMS: 1000 * seconds}
	l.stranger.send(http.MethodPut, path+"/answer", a).is(http.StatusOK)
}

// finish takes shortStudy, with 4 and 8 seconds on its trials.
func (l *lab) finish(token string) {
	l.t.Helper()
	for page, value := range []string{"agree", "yes", "", ""} {
		l.answer(token, page, value, []int{100, 100, 4, 8}[page])
	}
}
