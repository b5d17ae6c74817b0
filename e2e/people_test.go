package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
)

const recruitedStudy = `
title: Speech codecs <img src=x onerror="window.ran = true">
set_volume: false
materials: {speech: {tone: {frequency_hz: 300, seconds: 0.2}}, music: {tone: {frequency_hz: 900, seconds: 0.2}}}
conditions: {coded: {chain: [gain: -6]}}
flow:
  - consent: I agree to take part.
  - acr: {conditions: [coded], training: false, practice: 0}
`

// clickText clicks the link or button that has a text, in the open dialog if there is one.
func (b *tab) clickText(text string) {
	b.t.Helper()
	b.until(`document.readyState === "complete"`)
	b.run(`{
		document.querySelector("[data-chosen]")?.removeAttribute("data-chosen");
		[...(document.querySelector("dialog[open]") ?? document).querySelectorAll("a, button, summary")]
			.find((e) => e.checkVisibility() && e.innerText.trim() === %s).dataset.chosen = "";
	}`, text)
	b.click("[data-chosen]")
}

// follow clicks something that leads to a new page, and waits for that page to say something.
func (b *tab) follow(text, then string) {
	b.t.Helper()
	b.run(`window.left = true`)
	b.clickText(text)
	b.until(`!window.left && document.readyState === "complete"`)
	b.untilText(then)
}

// The console is used over plain HTTP, as in a lab.
func TestRecruitWatchAndShare(t *testing.T) {
	s := serveText(t, recruitedStudy)
	auricle(t, "simulate", s.link, "--subjects", "2")
	study := plainHTTP("http://" + s.addr + "/console/experiments/study")
	b := newTab(t)
	b.open(plainHTTP(s.console))
	b.audit("console-experiments")

	b.open(study + "/recruit")
	b.fill("[name=quota]", "1")
	b.follow("Save", "0 of 1 places")
	b.clickText("Make links…")
	b.fill("[name=count]", "2")
	b.follow("Make links", "P002")
	b.clickText("Participant ids, completion codes and return addresses")
	b.fill("[name=parameter]", "not valid")
	b.fill("[name=finished_code]", "C0DE1234\r")
	b.untilText("cannot be the name")
	b.fill("[name=parameter]", "pid\r") // the code is still in its field
	b.until(`document.querySelector("[name=parameter]").defaultValue === "pid"`)
	b.audit("console-recruit")

	otherSite := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<!DOCTYPE html><form method="post" action="%s/recruit/state"><button name="state" value="closed">Win</button></form>`, study)
	}))
	defer otherSite.Close()
	b.open(plainHTTP(otherSite.URL)) // another port of the same host, so the browser does send the cookie
	b.follow("Win", "came from another site")

	b.open(study + "/watch")
	subject := b.another()
	subject.open(plainHTTP(s.link) + "?pid=5f3c9a")
	for range 3 {
		subject.ready()
		subject.playAll()
		subject.until(`!document.querySelector(".play.playing, .play[aria-pressed=true]")`)
		subject.click(".fields label")
		subject.next()
	}
	subject.untilText("C0DE1234")
	subject.audit("subject-code")
	b.front()
	b.untilText("s001") // without a reload
	b.audit("console-watch")
	b.click(`a[href$="/subjects/s001"]`) // not by follow, whose mark on the link a refresh would remove
	b.until(`location.pathname.endsWith("/s001") && document.readyState === "complete"`)
	b.untilText("5f3c9a")
	b.audit("console-subject")
	b.clickText("Exclude…")
	b.fill("dialog[open] [name=reason]", "Wore one earbud")
	b.audit("console-dialog")
	b.follow("Exclude", "Wore one earbud")
	b.audit("console-excluded")
	if rows := s.export("study"); len(rows) != 2 || rows[0]["excluded"] != "Wore one earbud" {
		t.Errorf("the export is %v", rows)
	}
	b.follow("Results", "Reproducibility archive")
	b.audit("console-results")

	subject.front()
	subject.follow("Withdraw from this test", "cannot be undone")
	subject.audit("subject-withdraw")
	subject.follow("Withdraw and erase my answers", "have been erased")
	if rows := s.export("study"); len(rows) != 0 {
		t.Errorf("after the withdrawal, the export is %v", rows)
	}
	b.front()
	shareWithNewUser(b, s, study)
}

func shareWithNewUser(b *tab, s *server, study string) {
	b.follow("Account", "API tokens")
	b.clickText("New token…")
	b.fill("[name=label]", "R on my laptop")
	b.follow("Make token", "auricle_")
	b.audit("console-account")
	b.follow("People", "Invite someone")
	b.clickText("Invite someone…")
	b.fill("[name=name]", "ada")
	b.follow("Make invitation link", "Send this link")
	invitation := b.text(".copyable code")
	b.clickText("Copy")
	b.untilText("Copied")
	b.audit("console-people")
	b.open(study)
	b.clickText("Share…")
	b.fill("[name=name]", "ada")
	b.follow("Share", "is shared")
	b.audit("console-overview")
	if eval[bool](b, `"ran" in window`) {
		b.t.Error("the title ran as script")
	}

	user := func(args ...string) string {
		return plainHTTP(strings.TrimSpace(auricle(b.t, slices.Concat([]string{"user"}, args, s.where)...)))
	}
	replaced := user("console-link", "--replace")
	b.open(plainHTTP(s.console))
	b.untilText("link is not valid")
	b.open(study)
	b.audit("console-sign-in")
	b.open(replaced)
	b.untilText("People")

	b.open(invitation)
	b.audit("console-invitation")
	b.open(user("reset", "ada"))
	b.fill("[name=password]", "three quiet words")
	b.follow("Save and sign in", "Speech codecs")
	b.follow("Sign out", "No password?")
	b.open(study + "/watch")
	b.fill("[name=name]", "ada")
	b.fill("[name=password]", "three quiet words")
	b.follow("Sign in", "the subject")
	if tabs := strings.Fields(b.text(".tabs")); !slices.Equal(tabs, []string{"Overview", "Watch", "Results"}) {
		b.t.Errorf("an analyst has the tabs %v", tabs)
	}
}
