package web

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"auricle/internal/accounts"
	"auricle/internal/store"
)

const goodPassword = "correct horse café"

func (l *lab) invite(name string, role store.Role) (path string) {
	link := decoded[passwordLink](l.owner.post("/api/v1/users", invitation{name, roleChange{role}}))
	return strings.TrimPrefix(link.URL, "http://example.com")
}

func (c client) signIn(name, password string) response {
	return c.post("/console/sign-in", url.Values{"name": {name}, "password": {password}})
}

func (l *lab) choose(path, password string) response {
	return l.stranger.post(path, url.Values{"password": {password}})
}

func TestInvitationAndReset(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	link := l.invite(" Ada@Lab.test ", store.Analyst)
	l.owner.post("/api/v1/users", `{"name": "ADA@lab.test", "role": "owner"}`).is(http.StatusConflict)
	for _, bad := range []string{`{"name": "a b", "role": "owner"}`, `{"name": "b", "role": "king"}`, `{"name": "b\u0000", "role": "owner"}`, `{"name": "b", "rol": "owner"}`} {
		l.owner.post("/api/v1/users", bad).is(http.StatusUnprocessableEntity)
	}
	l.stranger.signIn("ada@lab.test", "").is(http.StatusUnauthorized)
	l.stranger.get(link).says("ada@lab.test") // as a mail program would, without spending it
	l.choose(link, "short").is(http.StatusUnprocessableEntity)
	ada := l.keeping(l.choose(link, goodPassword))
	equal(t, "role", decoded[store.User](ada.get("/api/v1/account")).Role, store.Analyst)
	l.choose(link, goodPassword).is(http.StatusGone)
	l.stranger.signIn("ADA@lab.test", "correct horse cafe\u0301").is(http.StatusSeeOther)

	reset := func() string {
		return strings.TrimPrefix(decoded[passwordLink](l.owner.post("/api/v1/users/ada@lab.test/password-link", nil)).URL, "http://example.com")
	}
	expired := reset()
	l.sql(`UPDATE credentials SET expires_at = now() WHERE kind = 'password_link'`)
	l.choose(expired, "another password").is(http.StatusGone)
	replaced, current := reset(), reset()
	l.choose(replaced, "another password").is(http.StatusGone)
	again := l.keeping(l.choose(current, "another password"))
	ada.get("/api/v1/account").is(http.StatusUnauthorized)
	l.stranger.signIn("ada@lab.test", goodPassword).is(http.StatusUnauthorized)

	again.send(http.MethodPut, "/api/v1/account/password", passwordChange{"wrong", goodPassword}).is(http.StatusUnprocessableEntity)
	again = l.keeping(again.post("/console/account/password", url.Values{"current": {"another password"}, "password": {goodPassword}}))
	again.post("/console/sign-out", nil).is(http.StatusSeeOther)
	again.get("/api/v1/account").is(http.StatusUnauthorized)

	if dump := l.dump(); !strings.Contains(dump, "$argon2id$v=19$") || strings.Contains(dump, "correct horse") || strings.Contains(dump, "192.0.2.1") {
		t.Error("the database should hold an argon2id hash, and no password or address")
	}
}

func TestSignInLeadsOnlyIntoTheConsole(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.choose(l.invite("ada", store.Analyst), goodPassword)
	for next, want := range map[string]string{studyPage: studyPage, "//other.test": "/console", `/console/../\other.test`: "/console"} {
		equal(t, next, l.stranger.post("/console/sign-in", url.Values{"name": {"ada"}, "password": {goodPassword}, "next": {next}}).leadsTo(), want)
	}
}

func TestGuessingIsLimitedButLocksNobodyOut(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	knownAsAnother := l.keeping(l.choose(l.invite("eve", store.Analyst), goodPassword))
	known := l.keeping(l.owner.post("/console/account/password", url.Values{"password": {goodPassword}}))
	known.post("/console/sign-out", nil)
	for _, name := range []string{"owner", "no-such-user"} {
		var tried atomic.Int32
		var all sync.WaitGroup
		for i := range 14 {
			all.Go(func() {
				if l.stranger.signIn(name, fmt.Sprint("guess ", i)).Code == http.StatusUnauthorized {
					tried.Add(1)
				}
			})
		}
		all.Wait()
		equal(t, "guesses at "+name+" through two servers", tried.Load(), 10)
	}
	l.stranger.signIn("owner", goodPassword).is(http.StatusTooManyRequests).says("15 min")
	knownAsAnother.signIn("owner", goodPassword).is(http.StatusTooManyRequests)
	known.signIn("owner", goodPassword).is(http.StatusSeeOther)
	key, err := l.accounts.OwnerKey(t.Context())
	must(t, err)
	l.keeping(l.stranger.get(SignInPath(key))).get("/api/v1/users").is(http.StatusOK)
	l.sql(`UPDATE attempts SET resets_at = resets_at - interval '15 minutes'`)
	l.stranger.signIn("owner", goodPassword).is(http.StatusSeeOther)
}

func TestTokensAndRoles(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	ada := l.as(l.addUser("ada", store.Experimenter, ""))
	token := decoded[accounts.Token](ada.post("/api/v1/account/tokens", newToken{"R <b>"}))
	script := l.stranger.with("Authorization", "Bearer "+token.Secret)
	equal(t, "the token is stored", strings.Contains(l.dump(), token.Secret), false)
	ada.get("/console/account").says("R &lt;b&gt;", "Never").hides(token.Secret)

	script.get(studyAPI).is(http.StatusNotFound)
	l.owner.post(studyAPI+"/grants", store.Grant{Name: "Ada", Role: store.Owner}).is(http.StatusUnprocessableEntity)
	l.owner.post(studyAPI+"/grants", store.Grant{Name: "Ada", Role: store.Experimenter}).is(http.StatusNoContent)
	script.get(studyAPI + "/recruitment").is(http.StatusOK)
	l.owner.send(http.MethodPatch, "/api/v1/users/ada", roleChange{store.Analyst}).is(http.StatusNoContent)
	script.get(studyAPI + "/recruitment").is(http.StatusForbidden)
	script.get(studyAPI + "/grants").says(`{"name":"ada","role":"analyst"}`)
	l.owner.send(http.MethodDelete, studyAPI+"/grants/ada", nil).is(http.StatusNoContent)
	script.get(studyAPI).is(http.StatusNotFound)

	revoke := fmt.Sprint("/api/v1/account/tokens/", token.ID)
	l.owner.send(http.MethodDelete, revoke, nil).is(http.StatusNotFound)
	ada.send(http.MethodDelete, revoke, nil).is(http.StatusNoContent)
	script.get("/api/v1/account").is(http.StatusUnauthorized)

	l.owner.send(http.MethodDelete, "/api/v1/users/ada", nil).is(http.StatusNoContent)
	ada.get("/api/v1/account").is(http.StatusUnauthorized)
	l.owner.send(http.MethodDelete, "/api/v1/users/owner", nil).is(http.StatusConflict)
	l.owner.send(http.MethodPatch, "/api/v1/users/owner", roleChange{store.Analyst}).is(http.StatusConflict)
}
