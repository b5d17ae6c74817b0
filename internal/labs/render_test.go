//go:build unix

package labs

import (
	"bytes"
	"syscall"
	"testing"

	"auricle/experiments/examples"
	"auricle/internal/agent/protocol"
	"auricle/internal/store"
	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/model"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func cpuSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	testkit.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// BenchmarkEngelStimuli times the way from a subject's last saved measurement to 18 stimuli that
// the rig can fetch. As in a session, the room was measured earlier. Postgres's CPU time is not counted.
func BenchmarkEngelStimuli(b *testing.B) {
	spent := 0.0
	catalogue, _ := testkit.Site(b)
	s, ctx := Service{Catalogue: catalogue}, b.Context()
	source, err := examples.Source("lab-headphone-eq")
	testkit.Must(b, err)
	e := testkit.Publish(b, catalogue, string(source))
	study, err := s.Study(ctx, e.ID, e.Version)
	testkit.Must(b, err)
	testkit.Must(b, s.DB.AddRigCode(ctx, 0, store.FirstOwner, "code", store.LinkPulse*100))
	testkit.Must(b, s.DB.PairRig(ctx, "code", "token", protocol.Rig{RateHz: 48000, Headphone: true}))
	rig, err := s.DB.RigWithToken(ctx, "token")
	testkit.Must(b, err)
	for b.Loop() {
		b.StopTimer()
		token, err := s.DB.Enrol(ctx, enrolment(study, e.ID))
		testkit.Must(b, err)
		id, err := s.DB.AddSeat(ctx, token, rig)
		testkit.Must(b, err)
		seat, err := s.DB.Seat(ctx, id)
		testkit.Must(b, err)
		upload := func(name string) func(audio.Signal, error) {
			return func(response audio.Signal, err error) {
				var wav bytes.Buffer
				testkit.Must(b, err)
				testkit.Must(b, audiofile.WriteWAV(&wav, response))
				testkit.Must(b, s.Upload(ctx, seat, name, wav.Bytes()))
			}
		}
		upload("open.front_left")(model.Room{Head: Head(seat), DistanceM: 2, ReverbSeconds: 0.25, Microphone: model.OpenEar, Headset: "open"}.Response(48000, 30, 0))
		testkit.Must(b, s.Render(ctx, RenderJob{id}))
		upload("hptf")(model.Headphone{Head: Head(seat), Headset: "open"}.Response(48000))
		b.StartTimer()
		before := cpuSeconds(b)
		testkit.Must(b, s.Render(ctx, RenderJob{id}))
		spent += cpuSeconds(b) - before
		if sounds, err := s.DB.Rendering(ctx, id); len(sounds) != 18 {
			b.Fatalf("%d stimuli: %v", len(sounds), err)
		}
	}
	b.ReportMetric(spent/float64(b.N), "cpu-s/op")
}
