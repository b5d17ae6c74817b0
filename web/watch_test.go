package web

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"auricle/internal/render"
	"auricle/internal/session"
	"auricle/internal/store"
	"auricle/internal/watch"
)

func TestWatchCountsWhatHappened(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.finish(l.join(l.link))
	working, failed := l.join(l.link), l.join(l.link)
	l.join(l.link)
	l.sql(`UPDATE sessions SET answered_at = now() - interval '30 days' WHERE subject = 's004'`)
	for page, value := range []string{"agree", "yes", ""} {
		l.answer(working, page, value, 20)
	}
	l.answer(failed, 0, "agree", 1)
	l.answer(failed, 1, "no", 1)
	l.finish(l.simulated(l.link))

	summary := decoded[watch.Summary](l.owner.get(studyAPI + "/progress"))
	equal(t, "census", summary.Census, store.Census{Started: 4, Working: 1, Away: 1, Finished: 1, Flagged: 1, Places: 2, Simulated: 1})
	equal(t, "items", len(summary.Coverage), 2)
	for _, c := range summary.Coverage {
		equal(t, c.Item+": rated or to come", c.Answered+c.Pending, 2)
	}
	equal(t, "ratings to come", summary.Coverage[0].Pending+summary.Coverage[1].Pending, 1)
	first := decoded[watch.Detail](l.owner.get(studyAPI + "/subjects/s001"))
	equal(t, "the median of 4 s and 8 s", *first.TrialSeconds, 6)
	equal(t, "pages visited", len(first.Visits), 4)
	l.owner.get(studyPage+"/watch").says("acr: trial 2 of 2", "Screened out", "Away", "20 s")
	l.owner.get(studyAPI+"/subjects").hides(working, failed)
}

func TestExclusionReachesReportAndExport(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for range 3 {
		l.finish(l.join(l.link))
	}
	everyone := l.owner.get(studyAPI + "/report").Body.String()
	decide := studyAPI + "/subjects/s002/decisions"
	l.owner.post(decide, decision{"excluded", " "}).is(http.StatusUnprocessableEntity)
	l.owner.post(decide, decision{"withdrew", "not theirs to say"}).is(http.StatusUnprocessableEntity)
	l.owner.post(decide, decision{"excluded", "wore <one> earbud"}).is(http.StatusNoContent)
	equal(t, "ratings", l.owner.get(studyAPI+"/ratings.csv").column("excluded"), ",,wore <one> earbud,wore <one> earbud,,")
	equal(t, "sessions", l.owner.get(studyAPI+"/sessions.csv").column("excluded"), ",wore <one> earbud,")
	l.owner.get(studyPage+"/report").says("s002 was excluded", "wore &lt;one&gt; earbud")
	without := regexp.MustCompile(`,\s*"exclude_subjects": \[\s*"s002"\s*\]`).ReplaceAllString(l.owner.get(studyAPI+"/report").Body.String(), "")

	l.owner.post(decide, decision{"restored", "it was s003"}).is(http.StatusNoContent)
	equal(t, "the report after restoring", l.owner.get(studyAPI+"/report").Body.String(), everyone)
	l.owner.get(studyPage+"/report").says("was restored", "it was s003")
	l.owner.post(decide, decision{"erased", "asked by email"}).is(http.StatusNoContent)
	equal(t, "the report of the other two", l.owner.get(studyAPI+"/report").Body.String(), without)
	equal(t, "excluding changes the report", without != everyone, true)
	l.owner.get(studyAPI+"/decisions").says("asked by email", `"by":"owner"`).hides("earbud")
}

func TestWithdrawalErasesAndLeavesARecord(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.finish(l.join(l.link))
	token := l.join(l.link)
	l.answer(token, 0, "agree", 1)
	l.stranger.get("/s/" + token).says("/withdraw")
	l.stranger.get("/s/" + token + "/withdraw").says("cannot be undone")
	equal(t, "answers", l.sql(`SELECT count(*) FROM answers`), "5")
	for range 2 {
		l.stranger.get(l.stranger.post("/s/"+token+"/withdraw", nil).leadsTo()).says("have been erased")
	}
	equal(t, "answers left", l.sql(`SELECT count(*) FROM answers`), "4")
	equal(t, "the token is kept", strings.Contains(l.dump(), token), false)
	l.stranger.get("/api/v1/sessions/" + token).says(`"withdrawn"`)
	l.stranger.send(http.MethodPut, "/api/v1/sessions/"+token+"/pages/1/answer", "{}").is(http.StatusGone)
	equal(t, "records", len(decoded[[]store.Decision](l.owner.get(studyAPI+"/decisions"))), 1)
	l.owner.get(studyPage + "/report").says("s002 withdrew")
	// This holds later tables, such as measurements, to the same promise. A rig outlives
	// the subject who sat in it, and only forgets them.
	equal(t, "tables that would keep an erased session's rows", l.sql(`
		SELECT count(*) FROM pg_constraint WHERE confrelid = 'sessions'::regclass AND confdeltype <> 'c'
			AND NOT (conrelid = 'rigs'::regclass AND confdeltype = 'n')`), "0")
}

func TestPreviewNamesSoundsAndCountsForNothing(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.recruit(`{"state": "closed", "panel": {"finished": {"code": "ZZDONE"}}}`)
	preview := func() string {
		draft := render.Draft{Name: "study.yaml", Source: []byte(strings.ReplaceAll(shortStudy, "zzquiet", "zzdraft")), Files: render.Folder(t.TempDir())}
		token, err := session.Service{Catalogue: l.catalogue}.Preview(t.Context(), "study", draft, nil)
		must(t, err)
		return token
	}
	token := preview()
	skip := func(form url.Values) { l.stranger.post("/s/"+token+"/skip", form).is(http.StatusSeeOther) }
	skip(nil)
	skip(nil)
	l.stranger.get("/api/v1/sessions/" + token + "/pages/2").says("zzdraft")
	l.stranger.get("/api/v1/sessions/" + token + "/pages/2/sounds").says("fLaC")
	skip(url.Values{"page": {"0"}})
	l.finish(token)
	l.stranger.get("/s/"+token).says("Nothing is stored").hides("ZZDONE", "/withdraw")
	equal(t, "rows", l.sql(`SELECT (SELECT count(*) FROM sessions) + (SELECT count(*) FROM answers) + (SELECT sum(subjects + simulated) FROM experiments)`), "0")
	equal(t, "versions", l.sql(`SELECT count(*) FROM versions`), "1")

	l.sql(`UPDATE previews SET expires_at = now()`)
	l.stranger.get("/s/" + token).is(http.StatusNotFound)
	preview()
	equal(t, "previews kept", l.sql(`SELECT count(*) FROM previews`), "1")

	l.recruit(`{"state": "open"}`)
	token = l.join(l.link)
	l.stranger.post("/s/"+token+"/skip", nil).is(http.StatusNotFound)
	l.answer(token, 0, "agree", 1)
	l.stranger.get("/api/v1/sessions/"+token+"/pages/2").is(http.StatusOK).hides("zzquiet", "zzlow", "zzhigh")
}
