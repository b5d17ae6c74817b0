package web

import (
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	"auricle/internal/store"
)

// walk lists what the router itself holds, each route with its declaration.
func (l *lab) walk() (all []route) {
	declared := (&server{}).routes()
	must(l.t, chi.Walk(l.servers[0].(chi.Routes), func(method, path string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		i := slices.IndexFunc(declared, func(r route) bool { return r.method == method && r.path == path })
		if i < 0 {
			return errors.New(method + " " + path + " is not declared with its access")
		}
		all = append(all, declared[i])
		return nil
	}))
	return all
}

// The policy, stated apart from the declarations, so that a slip in one shows.
var (
	public       = regexp.MustCompile(`^/($|static/|t/|s/|r/|console/(sign-in|sign-out|password/)|api/v1/(agent/pair|links/|sessions/|openapi\.json|experiment\.schema\.json))`)
	ownersOnly   = regexp.MustCompile(`^/(console/people|api/v1/users)`)
	ownAccount   = regexp.MustCompile(`^/(console|api/v1)/account`)
	keepsNothing = regexp.MustCompile(`^/(console/analyse|api/v1/analyses)`) // a table is sent, and its report comes back
	recruiting   = regexp.MustCompile(`\{experiment\}/(recruit|links|qr)`)
)

func TestDeclarationsFollowThePolicy(t *testing.T) {
	for _, r := range (&server{}).routes() {
		switch name := r.method + " " + r.path; {
		case public.MatchString(r.path) != (r.access == nobody):
			t.Errorf("%s: a route needs no account exactly when it is listed as public", name)
		case ownersOnly.MatchString(r.path) && r.access != owner:
			t.Errorf("%s: only owners manage people", name)
		case recruiting.MatchString(r.path) && r.access != experimenter:
			t.Errorf("%s: links and completion codes are not for analysts", name)
		case r.method != http.MethodGet && (r.access == analyst || r.access == signedIn) && !ownAccount.MatchString(r.path) && !keepsNothing.MatchString(r.path):
			t.Errorf("%s: analysts only read", name)
		}
	}
}

func (l *lab) addUser(name string, role, grant store.Role) int64 {
	user, err := l.catalogue.DB.AddUser(l.t.Context(), name, role)
	must(l.t, err)
	if grant != "" {
		must(l.t, l.catalogue.DB.SetGrant(l.t.Context(), "study", user.ID, grant))
	}
	// Everyone has a grant on some other experiment, which must not count.
	_, err = l.catalogue.DB.CreateExperiment(l.t.Context(), "of-"+name, "Elsewhere", user.ID)
	must(l.t, err)
	return user.ID
}

func TestEveryRouteAsEveryRole(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.finish(l.join(l.link))
	const in, out, no, hidden = 0, http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound
	type want = map[access]int
	roles := []struct {
		name string
		user int64
		want want
	}{
		{"nobody", 0, want{signedIn: out, creator: out, analyst: out, experimenter: out, owner: out}},
		{"analyst without a grant", l.addUser("a", store.Analyst, ""), want{creator: no, analyst: hidden, experimenter: hidden, owner: no}},
		{"analyst", l.addUser("b", store.Analyst, store.Analyst), want{creator: no, experimenter: no, owner: no}},
		{"analyst who was an experimenter", l.addUser("c", store.Analyst, store.Experimenter), want{creator: no, experimenter: no, owner: no}},
		{"experimenter without a grant", l.addUser("d", store.Experimenter, ""), want{analyst: hidden, experimenter: hidden, owner: no}},
		{"experimenter granted as analyst", l.addUser("e", store.Experimenter, store.Analyst), want{experimenter: no, owner: no}},
		{"experimenter", l.addUser("f", store.Experimenter, store.Experimenter), want{owner: no}},
		{"owner", store.FirstOwner, want{}},
	}
	fill := strings.NewReplacer("{experiment}", "study", "{subject}", "s001", "{version}", "1")
	for _, role := range roles {
		role.want[pairedRig] = out
		browser, script := l.stranger, l.stranger.with("Authorization", "Bearer auricle_wrong")
		if role.user != 0 {
			token, err := l.accounts.NewToken(t.Context(), role.user, "test")
			must(t, err)
			browser, script = l.as(role.user), l.stranger.with("Authorization", "Bearer "+token.Secret)
		}
		for _, route := range l.walk() {
			path := pathParameter.ReplaceAllString(fill.Replace(route.path), "0")
			clients := []client{browser}
			if route.operation != nil {
				clients = append(clients, script)
			}
			for _, c := range clients {
				r := c.send(route.method, path, nil)
				got := r.Code
				switch {
				case strings.HasPrefix(r.Header().Get("Location"), "/console/sign-in?next="):
					got = out
				case got == hidden && strings.Contains(r.Body.String(), "no experiment called"):
				case got < 500 && (route.access == nobody || got != out && got != no):
					got = in
				}
				equal(t, r.what+" as "+role.name, got, role.want[route.access])
				if got != in {
					r.hides("Short study", l.link)
				}
				if policy := r.Header().Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src '") || strings.Contains(policy, "unsafe") {
					t.Errorf("%s has the policy %q", r.what, policy)
				}
			}
			if role.user != 0 && route.method != http.MethodGet {
				browser = l.as(role.user) // the route may have signed it out
			}
		}
		if role.want[analyst] == hidden {
			browser.get("/console").is(http.StatusOK).says("Elsewhere").hides("Short study")
			script.get("/api/v1/experiments").says("Elsewhere").hides("Short study")
		} else if role.want[experimenter] == no {
			browser.get(studyPage).is(http.StatusOK).hides(l.link)
		}
	}
}

func TestEveryPageOfAnUnpublishedExperiment(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	user := l.addUser("ada", store.Experimenter, "")
	for _, route := range l.walk() {
		if route.access.perExperiment() && route.method == http.MethodGet {
			path := pathParameter.ReplaceAllString(strings.Replace(route.path, "{experiment}", "of-ada", 1), "1")
			if r := l.as(user).get(path); r.Code >= 500 || r.Code == http.StatusForbidden {
				t.Errorf("%s: status %d", r.what, r.Code)
			}
		}
	}
	l.stranger.get("/t/" + l.sql(`SELECT link FROM experiments WHERE id = 'of-ada'`)).is(http.StatusNotFound)
	must(t, l.catalogue.DB.DeleteUnpublished(t.Context(), "of-ada"))
	l.owner.get("/api/v1/experiments/of-ada").is(http.StatusNotFound)
	if l.catalogue.DB.DeleteUnpublished(t.Context(), "study") == nil {
		t.Error("a published experiment was deleted")
	}
}

// Over plain HTTP a browser sends Origin, but no Sec-Fetch-Site.
func TestOtherSitesCannotPostOverPlainHTTP(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for _, route := range l.walk() {
		for _, origin := range []string{"http://other.test", "http://example.com:8081", "null"} {
			if route.method != http.MethodGet {
				l.owner.with("Origin", origin).send(route.method, pathParameter.ReplaceAllString(route.path, "study"), nil).is(http.StatusForbidden)
			}
		}
	}
	l.owner.with("Origin", "http://example.com").post(studyPage+"/recruit/state", url.Values{"state": {"paused"}}).is(http.StatusSeeOther)
}

func TestMistakenDeclarationsAreRefused(t *testing.T) {
	for name, declare := range map[string]func(*routes){
		"no access":            func(r *routes) { r.page("GET /x", 0, nil) },
		"unchecked experiment": func(r *routes) { r.page("GET "+experimentPage, signedIn, nil) },
		"no experiment":        func(r *routes) { r.page("GET /x", analyst, nil) },
		"undescribed API":      func(r *routes) { r.page("GET /api/v1/x", owner, nil) },
	} {
		func() {
			defer func() { equal(t, name+" is refused", recover() != nil, true) }()
			declare(&routes{})
		}()
	}
}

func TestFailuresAreLoggedWithoutAddressOrToken(t *testing.T) {
	var log strings.Builder
	s, router := &server{log: slog.New(slog.NewTextHandler(&log, nil))}, chi.NewRouter()
	router.Get("/s/{token}", s.handle(func(_ http.ResponseWriter, r *http.Request) error { return errors.New("read tcp " + r.RemoteAddr) }))
	router.Post("/s/{token}", s.handle(func(http.ResponseWriter, *http.Request) error { panic("a bug") }))
	router.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/s/zzsecret", nil))
	func() {
		defer func() { equal(t, "the panic that net/http sees", recover(), any(http.ErrAbortHandler)) }()
		router.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/s/zzsecret", nil))
	}()
	for text, want := range map[string]bool{"read tcp": true, "a bug": true, "192.0.2.1": false, "zzsecret": false} {
		equal(t, "the log has "+text, strings.Contains(log.String(), text), want)
	}
}
