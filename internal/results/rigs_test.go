package results

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"auricle/analysis/chart"
	"auricle/internal/agent/protocol"
	"auricle/internal/labs"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

// sit has a subject take the test on a rig, with a headphone whose ears have two gains. It returns that response.
func (l *lab) sit(rigID int64, left, right float64) string {
	ctx, bench := l.t.Context(), labs.Service{Catalogue: l.Catalogue}
	token := l.take(0, false)
	rig, err := l.DB.Rig(ctx, rigID)
	must(l.t, err)
	id, err := l.DB.AddSeat(ctx, token, rig)
	must(l.t, err)
	seat, err := l.DB.Seat(ctx, id)
	must(l.t, err)
	var wav bytes.Buffer
	must(l.t, audiofile.WriteWAV(&wav, audio.Signal{RateHz: 16000, Channels: [][]float64{{left}, {right}}}))
	must(l.t, bench.Upload(ctx, seat, protocol.HPTF, wav.Bytes()))
	must(l.t, bench.Render(ctx, labs.RenderJob{SessionID: id}))
	must(l.t, l.DB.Freeze(ctx, id))
	l.resume(token, math.MaxInt)
	return wav.String()
}

func TestSubjectsOnARigGetCurvesAndArchivedMeasurements(t *testing.T) {
	t.Parallel()
	l := newLab(t, `
sample_rate: 16000
set_volume: false
materials: {m: {noise: {seconds: 0.2}}}
conditions: {own: {chain: [convolve: {response: {subject: hptf, fallback: modelled_headphone}}]}}
flow: [dcr: {practice: 0}]`)
	conn, err := pgx.Connect(t.Context(), l.url)
	must(t, err)
	defer conn.Close(t.Context())
	var rig int64
	must(t, conn.QueryRow(t.Context(), `INSERT INTO rigs (description, tablet_link) VALUES ($1, 'link') RETURNING id`,
		protocol.Rig{Name: "Booth", RateHz: 16000, Headphone: true}).Scan(&rig))
	// The ears are 20 and 40 dB down for the middle subject, so the monaural error is 30 dB, and the ILD's is 20.
	l.sit(rig, 1, 1)
	planted := l.sit(rig, 0.1, 0.01)
	l.sit(rig, 0.1, 0.0001)
	l.sit(rig, 1, 1)
	l.exclude("s004", "fell asleep")

	for range 2 { // computed, and then recalled
		a, err := l.Analyse(t.Context(), l.sel, nil)
		must(t, err)
		figures, err := l.figures(t.Context(), a)
		must(t, err)
		equal(t, "figures", len(figures), 2)
		for i, f := range figures {
			db := f.Chart.(chart.Line).Series[0].Y
			equal(t, f.Caption, math.Round(100*db[len(db)/2])/100, []float64{30, 20}[i])
			equal(t, "it is said to be of the rig", strings.Contains(f.Caption, "median over subjects"), true)
		}
	}
	dir := l.unpack()
	equal(t, "the archived response", read(t, dir, "measurements/s002/hptf.wav"), planted)
	says(t, read(t, dir, "SHA256SUMS")+read(t, dir, "README.md"), "measurements/s003/hptf.wav", "only with consent")
}
