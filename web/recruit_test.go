package web

import (
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
)

// rush has many subjects start at once, and returns the tokens of those who got in.
func (l *lab) rush(link string, n int) map[string]bool {
	responses := make([]response, n)
	var all sync.WaitGroup
	for i := range n {
		all.Go(func() { responses[i] = l.stranger.post("/t/"+link, nil) })
	}
	all.Wait()
	tokens := map[string]bool{}
	for _, r := range responses {
		if r.Code != http.StatusConflict {
			tokens[strings.TrimPrefix(r.leadsTo(), "/s/")] = true
		}
	}
	return tokens
}

func (l *lab) simulated(link string) string {
	return decoded[enrolled](l.stranger.post("/api/v1/links/"+link+"/sessions", enrolment{Simulated: true})).Token
}

func TestQuotaIsExact(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.recruit(`{"quota": 5}`)
	l.simulated(l.link)
	equal(t, "places given", len(l.rush(l.link, 40)), 5)
	l.stranger.get("/t/" + l.link).says("all the participants that it needs")
	l.simulated(l.link)

	token := func(subject string) string { return l.sql(`SELECT token FROM sessions WHERE subject = $1`, subject) }
	l.finish(token("s001"))
	l.finish(token("s002"))
	l.sql(`UPDATE sessions SET answered_at = now() - interval '30 days' WHERE subject IN ('s001', 's003')`) // only s003 drops out
	l.answer(token("s004"), 0, "decline", 1)
	l.owner.post(studyAPI+"/subjects/s002/decisions", decision{"excluded", "asleep"}).is(http.StatusNoContent)
	equal(t, "places freed", len(l.rush(l.link, 20)), 3)
	equal(t, "subjects", l.owner.get(studyAPI+"/sessions.csv").column("subject"), "s001,s002,s003,s004,s005,s006,s007,s008")

	// The one who dropped out comes back. Their ratings are kept, and they count against the next free place.
	l.finish(token("s003"))
	l.owner.get(studyPage+"/recruit").says("6 of 5 places", "More subjects hold a place")
	l.answer(token("s005"), 0, "decline", 1)
	equal(t, "places after a return", len(l.rush(l.link, 3)), 0)
}

func TestSessionsUnderWayOutlastPauseAndClose(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for state, text := range map[string]string{"paused": "is paused", "closed": "is closed"} {
		l.recruit(`{"state": "open"}`)
		started := l.stranger.post("/t/"+l.link, nil)
		l.owner.post(studyPage+"/recruit/state", url.Values{"state": {state}}).is(http.StatusSeeOther)
		l.stranger.get("/t/" + l.link).says(text)
		l.stranger.post("/t/"+l.link, nil).is(http.StatusConflict).says(text)
		l.stranger.post("/api/v1/links/"+l.link+"/sessions", nil).is(http.StatusConflict)
		equal(t, "the link leads back", l.keeping(started).get("/t/"+l.link).leadsTo(), started.leadsTo())
		l.finish(strings.TrimPrefix(started.leadsTo(), "/s/"))
	}
	for _, bad := range []string{`{"state": "shut"}`, `{"quota": -1}`, `{"qouta": 1}`, `{"panel": {"parameter": "a=b"}}`,
		`{"quota": 9, "panel": {"finished": {"url": "javascript:alert(1)"}}}`, `{"panel": {"finished": {"code": "a\u0000"}}}`, `[`} {
		l.owner.send(http.MethodPatch, studyAPI+"/recruitment", bad).is(http.StatusUnprocessableEntity)
	}
	equal(t, "the quota after refusals", decoded[recruitment](l.owner.get(studyAPI+"/recruitment")).Settings.Quota, 0)
}

func TestPanel(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.recruit(`{"panel": {"required": true, "finished": {"code": "ZZDONE", "url": "https://panel.test/zzback?who={id}"}, "screened_out": {"code": "ZZOUT"}}}`)
	for _, query := range []string{"", "?PROLIFIC_PID=", "?PROLIFIC_PID=" + url.QueryEscape("{{%PROLIFIC_PID%}}"), "?PROLIFIC_PID=%00"} {
		l.stranger.post("/t/"+l.link+query, nil).is(http.StatusConflict).says("lacks your participant ID")
	}
	link := l.link + "?PROLIFIC_PID=" + url.QueryEscape("=zzid&1")
	equal(t, "sessions of one participant", len(l.rush(link, 10)), 1)
	token := l.join(link)
	equal(t, "another device", l.stranger.get("/t/"+link).leadsTo(), "/s/"+token)
	for page, value := range []string{"agree", "yes", "", ""} {
		for _, path := range []string{"/s/" + token, "/api/v1/sessions/" + token, "/api/v1/sessions/" + token + "/completion"} {
			l.stranger.get(path).is(http.StatusOK).hides("ZZDONE", "ZZOUT", "zzback")
		}
		l.answer(token, page, value, 1)
	}
	end := l.stranger.get("/s/" + token).says("ZZDONE").hides("ZZOUT")
	equal(t, "redirect", end.Header().Get("Refresh"), "5; url=https://panel.test/zzback?who=%3Dzzid%261")
	equal(t, "a second try", l.join(link), token)

	failed := l.join(l.link + "?PROLIFIC_PID=second")
	l.answer(failed, 0, "agree", 1)
	l.answer(failed, 1, "no", 1)
	l.stranger.get("/s/"+failed).says("ZZOUT").hides("ZZDONE", "zzback")
	simulated := l.simulated(l.link)
	l.finish(simulated)
	l.stranger.get("/s/"+simulated).hides("ZZDONE", "zzback")

	equal(t, "ids", l.owner.get(studyAPI+"/sessions.csv").column("panel_id"), "'=zzid&1,second")
	l.owner.get(studyAPI + "/ratings.csv").says("s001").hides("zzid")

	l.stranger.send(http.MethodDelete, "/api/v1/sessions/"+token, nil).is(http.StatusNoContent)
	equal(t, "the id is kept", strings.Contains(l.dump(), "zzid"), false)
	l.stranger.post("/t/"+link, nil).is(http.StatusConflict)
}

func TestPersonalLinks(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.recruit(`{"open_link": false}`)
	l.stranger.post("/t/"+l.link, nil).is(http.StatusConflict)
	links := decoded[[]personalLink](l.owner.post(studyAPI+"/links", newLinks{[]string{"zzanna <i>", "P001"}, 2}))
	l.owner.post(studyAPI+"/links", newLinks{Labels: []string{"new", "P001"}}).is(http.StatusConflict)
	l.owner.post(studyAPI+"/links", newLinks{Count: 1 << 62}).is(http.StatusUnprocessableEntity)
	l.simulated(links[0].Link)
	equal(t, "sessions of one link", len(l.rush(links[0].Link, 10)), 1)
	l.finish(l.join(links[0].Link))
	list := l.owner.get(studyPage + "/links.csv")
	equal(t, "labels", list.column("label"), "zzanna <i>,P001,P002,P003")
	equal(t, "statuses", list.column("status"), "finished,,,")
	equal(t, "exported label", l.owner.get(studyAPI+"/sessions.csv").column("link_label"), "zzanna <i>")
	l.owner.get(studyAPI + "/ratings.csv").says("s001").hides("zzanna")
	l.owner.get(studyPage + "/recruit").says("zzanna &lt;i&gt;")

	l.addUser("ada", "experimenter", "")
	l.owner.send(http.MethodDelete, "/api/v1/experiments/of-ada/links/"+links[1].Link, nil).is(http.StatusNotFound)
	l.owner.send(http.MethodDelete, studyAPI+"/links/"+links[1].Link, nil).is(http.StatusNoContent)
	l.stranger.get("/t/" + links[1].Link).is(http.StatusNotFound)
	l.owner.post(studyAPI+"/subjects/s001/decisions", decision{"erased", "asked by email"}).is(http.StatusNoContent)
	equal(t, "the label is kept", strings.Contains(l.dump(), "zzanna"), false)
}

func TestKioskRemembersNobody(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	kiosk := strings.TrimPrefix(decoded[recruitment](l.owner.get(studyAPI+"/recruitment")).KioskURL, "http://example.com")
	l.stranger.post(kiosk, nil).is(http.StatusConflict)
	equal(t, "starting a kiosk", l.owner.post(studyPage+"/recruit/kiosk", nil).leadsTo(), kiosk)
	l.owner.get(studyAPI).is(http.StatusUnauthorized)
	l.stranger.get(kiosk).hides("start.js")
	first := l.stranger.post(kiosk, nil).hides("Set-Cookie").leadsTo()
	l.finish(strings.TrimPrefix(first, "/s/"))
	equal(t, "return to the start", l.stranger.get(first).says("Next participant").Header().Get("Refresh"), "60; url="+kiosk)
	l.sql(`UPDATE sessions SET answered_at = now() - interval '3 minutes'`)
	l.stranger.post(first+"/withdraw", nil).is(http.StatusConflict)
	second := l.stranger.post(kiosk, nil).leadsTo()
	l.stranger.post(second+"/withdraw", nil).says("have been erased", "Next participant")
	equal(t, "sessions", l.sql(`SELECT string_agg(subject || entry, ',') FROM sessions`), "s001kiosk")
}
