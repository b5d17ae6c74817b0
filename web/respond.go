package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"runtime/debug"
	"strings"
	"time"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"
	fastjson "github.com/go-json-experiment/json/v1"

	"auricle/internal/disk"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/store"
	"auricle/web/internal/layout"
)

// handler returns its error for handle to turn into a response.
type handler func(http.ResponseWriter, *http.Request) error

type failure struct {
	status        int
	title, advice string
}

var failures = map[fault.Kind]failure{
	fault.Invalid:      {http.StatusUnprocessableEntity, "That did not work", "Please go back and try again."},
	fault.NotFound:     {http.StatusNotFound, "Not found", "Please check that the whole link was copied."},
	fault.Conflict:     {http.StatusConflict, "That did not work", "Please reload the page."},
	fault.Unauthorised: {http.StatusUnauthorized, "Please sign in", "Open the newest console link that the server printed, or sign in at /console."},
	fault.Forbidden:    {http.StatusForbidden, "Not allowed", "Nothing was changed."},
	fault.TooMany:      {http.StatusTooManyRequests, "Please wait", "Nothing was changed."},
	fault.Gone:         {http.StatusGone, "No longer here", "You can close this page."},
	fault.Unavailable:  {http.StatusServiceUnavailable, "Not available at the moment", "Answers that were saved are safe."},
	fault.DiskFull:     {http.StatusInsufficientStorage, "Nothing was saved", "Answers that were saved before are safe. Please try again once there is room."},
	fault.Internal:     {http.StatusInternalServerError, "Something went wrong", "Answers that were saved are safe. Please try again in a moment."},
}

// handle is the one place where errors become responses.
func (s *server) handle(h handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		defer s.logPanic(r)
		err := h(w, r)
		if err == nil {
			return
		}
		kind, message := fault.KindOf(err), err.Error()
		switch {
		case disk.Full(err) || store.DiskFull(err):
			s.logFailure(r, fmt.Errorf("the disk is full: %w\n  fix: free some space, but delete nothing in the data folder; browsers keep their answers until then", err))
			kind, message = fault.DiskFull, "the server's disk is full"
		case kind == fault.Internal:
			s.logFailure(r, err)
			message = "the server could not do that"
		case errors.Is(err, publish.ErrUnplayable):
			w.Header().Set("X-Auricle-Trouble", "sounds") // tells it from a proxy's 503
		}
		f := failures[kind]
		if isAPI(r) || fromScript(r) {
			_ = sendJSON(w, f.status, apiError{message})
		} else {
			_ = sendPage(w, r, f.status, layout.Failure(f.title, strings.ToUpper(message[:1])+message[1:]+". "+f.advice))
		}
	}
}

type apiError struct {
	Error string `json:"error"`
}

func isAPI(r *http.Request) bool { return strings.HasPrefix(r.URL.Path, "/api/") }

// fromScript reports a form that console.js sent. It stays on screen if it is refused.
func fromScript(r *http.Request) bool { return r.Header.Get("X-Auricle-Form") != "" }

type loggedFailure struct {
	text   string
	second int64
}

// logFailure names the route's pattern, since its address can hold a token. Network errors
// quote the client's address, which is never logged. While the database is away, every browser
// keeps trying, so the same failure is logged once a second.
func (s *server) logFailure(r *http.Request, err error) {
	if r.Context().Err() != nil {
		return
	}
	route := chi.RouteContext(r.Context()).RoutePattern()
	now := loggedFailure{strings.ReplaceAll(err.Error(), r.RemoteAddr, "client"), time.Now().Unix()}
	if last, _ := s.logged.Swap(route, now); last != now {
		s.log.Error("request failed", "route", route, "error", now.text)
	}
}

// logPanic gets in before net/http, which would log the client's address.
func (s *server) logPanic(r *http.Request) {
	cause := recover()
	if cause == nil {
		return
	}
	if err, _ := cause.(error); !errors.Is(err, http.ErrAbortHandler) {
		s.logFailure(r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
	}
	panic(http.ErrAbortHandler)
}

// stream sends a body of unknown fate. After a failure halfway it breaks the connection,
// so that the client cannot take part of the body for all of it.
func (s *server) stream(w http.ResponseWriter, r *http.Request, write func(io.Writer) error) error {
	body := &watchedWriter{Writer: w}
	err := write(body)
	if err != nil && body.started {
		s.logFailure(r, err)
		panic(http.ErrAbortHandler)
	} else if err != nil {
		w.Header().Del("Content-Length")
		w.Header().Del("Content-Disposition")
	}
	return err
}

type watchedWriter struct {
	io.Writer
	started bool
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	w.started = true
	return w.Writer.Write(p)
}

func sendPage(w http.ResponseWriter, r *http.Request, status int, page templ.Component) error {
	var html bytes.Buffer
	if err := page.Render(withViewer(w, r), &html); err != nil {
		return err
	}
	send(w, status, "text/html; charset=utf-8", html.Bytes())
	return nil
}

func sendJSON(w http.ResponseWriter, status int, value any) error {
	data, err := json.Marshal(value)
	if err == nil {
		send(w, status, "application/json", data)
	}
	return err
}

// reply sends the result of a call as JSON, or passes on its error: reply(w, status)(call()).
func reply(w http.ResponseWriter, status int) func(any, error) error {
	return func(value any, err error) error {
		if err != nil {
			return err
		}
		return sendJSON(w, status, value)
	}
}

// noContent answers a call that has no result, or passes on its error.
func noContent(w http.ResponseWriter, err error) error {
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}

func send(w http.ResponseWriter, status int, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	_, _ = w.Write(body) // the client has gone
}

func redirect(w http.ResponseWriter, r *http.Request, path string) error {
	if fromScript(r) {
		return sendJSON(w, http.StatusOK, map[string]string{"location": path})
	}
	http.Redirect(w, r, path, http.StatusSeeOther)
	return nil
}

// offerFile has the browser save the response under a name, which may be a user's text.
func offerFile(w http.ResponseWriter, name, contentType string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

const maxJSONBytes = 2 << 20

// readJSON leaves into as it is for an empty body.
func readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxJSONBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return fault.New(fault.Invalid, "the request is larger than %d MB", maxJSONBytes>>20)
	}
	if err != nil || len(body) == 0 {
		return err // a broken upload is no refusal, so that the client sends it again
	}
	if err := fastjson.Unmarshal(body, into); err != nil {
		return fault.New(fault.Invalid, "the request's JSON is not as expected: %w", err)
	}
	return nil
}

// readExactJSON is readJSON for settings, where a mistyped key must not pass unnoticed.
func readExactJSON(w http.ResponseWriter, r *http.Request, into any) error {
	body := json.RawMessage("{}")
	if err := readJSON(w, r, &body); err != nil {
		return err
	}
	return decodeExactly(body, into)
}

func decodeExactly(body []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return fault.New(fault.Invalid, "the request's JSON is not as expected: %w", err)
	}
	return nil
}

// param is a part of the path. Chi leaves it escaped if the request's escapes were not Go's own.
func param(r *http.Request, name string) string {
	value := chi.URLParam(r, name)
	if unescaped, err := url.PathUnescape(value); err == nil && r.URL.RawPath != "" {
		return unescaped
	}
	return value
}

func overHTTPS(r *http.Request) bool {
	return r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https"
}

// origin is the server's address as the browser knows it.
func origin(r *http.Request) string {
	if overHTTPS(r) {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

func setCookie(w http.ResponseWriter, r *http.Request, name, value, path string, seconds int) {
	http.SetCookie(w, &http.Cookie{Name: name, Value: value, Path: path, MaxAge: seconds, HttpOnly: true, Secure: overHTTPS(r), SameSite: http.SameSiteLaxMode})
}

func cookie(r *http.Request, name string) string {
	if c, err := r.Cookie(name); err == nil {
		return c.Value
	}
	return ""
}
