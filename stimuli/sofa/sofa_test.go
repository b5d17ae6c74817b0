package sofa

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

func decodeFile(path string) (*File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Decode(filepath.Base(path), data)
}

func load(t testing.TB, path string) *File {
	t.Helper()
	f, err := decodeFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func allSamples(f *File) (samples []float64) {
	for i := range f.Measurements {
		samples = append(samples, slices.Concat(f.Response(i).Channels...)...)
	}
	return samples
}

func TestRealFilesMatchTheirReferenceValues(t *testing.T) {
	var expected map[string]json.RawMessage
	fixture.JSON(t, "dsp/data/expected.json", &expected)
	paths, _ := filepath.Glob(fixture.Path(t, "dsp/data/sofa/*.sofa"))
	if len(paths) == 0 {
		t.Fatal("no SOFA files")
	}
	for _, path := range paths {
		var want struct {
			Convention string
			Shape      []int
			Rate       float64
			Energy     float64 `json:"sum_of_squares"`
			PeakIndex  int     `json:"peak_flat_index"`
			Peak       float64 `json:"peak_value"`
		}
		if err := json.Unmarshal(expected["sofa/"+filepath.Base(path)], &want); err != nil {
			t.Fatal(err)
		}
		f := load(t, path)
		samples, first := allSamples(f), f.Response(0)
		if f.Convention != want.Convention || float64(f.RateHz) != want.Rate || len(f.Measurements) != want.Shape[0] ||
			len(first.Channels) != want.Shape[1] || first.Frames() != want.Shape[len(want.Shape)-1] ||
			samples[want.PeakIndex] != want.Peak || math.Abs(dsp.Energy(samples)/want.Energy-1) > 1e-12 {
			t.Errorf("%s does not match %+v", path, want)
		}
	}
}

const h5pyScript = `
import h5py, hashlib, json, sys
out = {}
for path in sys.argv[1:]:
    f = h5py.File(path)
    out[path] = {"hash": hashlib.sha256(f["Data.IR"][()].astype("<f8").tobytes()).hexdigest(),
                 "positions": f["SourcePosition"][()].tolist(),
                 "attributes": {k: v.decode(errors="replace") for k, v in f.attrs.items() if isinstance(v, bytes)}}
print(json.dumps(out))`

func TestRealFilesAreIdenticalToH5py(t *testing.T) {
	pythons := []string{"python3", "/usr/bin/python3"}
	i := slices.IndexFunc(pythons, func(python string) bool { return exec.Command(python, "-c", "import h5py").Run() == nil })
	if i < 0 {
		t.Skip("h5py is not installed")
	}
	paths, _ := filepath.Glob(fixture.Path(t, "dsp/data/sofa/*.sofa"))
	var files map[string]struct {
		Hash       string
		Positions  [][3]float64
		Attributes map[string]string
	}
	if err := json.Unmarshal(fixture.Run(t, nil, pythons[i], append([]string{"-c", h5pyScript}, paths...)...), &files); err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		f, want := load(t, path), files[path]
		raw, _ := binary.Append(nil, binary.LittleEndian, allSamples(f))
		if fmt.Sprintf("%x", sha256.Sum256(raw)) != want.Hash {
			t.Errorf("%s: the samples differ", path)
		}
		for key, text := range want.Attributes {
			if got := f.Attributes[key]; got != strings.TrimRight(text, " ") {
				t.Errorf("%s: %s is %q, want %q", path, key, got, text)
			}
		}
		for m, p := range want.Positions {
			if f.Convention != "SimpleFreeFieldHRIR" {
				break
			}
			got := f.Measurements[m]
			fixture.Close(t, []float64{math.Remainder(got.AzimuthDeg-p[0], 360), got.ElevationDeg, got.DistanceM}, []float64{0, p[1], p[2]}, 1e-8)
		}
	}
}

func TestTurnedListenerHearsTheSourceOnTheOtherSide(t *testing.T) {
	f := load(t, fixture.Path(t, "dsp/data/sofa/repackaged_room_MultiSpeakerBRIR.sofa"))
	for azimuth, nearEar := range map[float64]int{80: 0, -80: 1} {
		m, _ := f.Nearest(azimuth, 0)
		if m.OffDeg > 1e-6 || dsp.Energy(m.Signal.Channels[nearEar]) < 2*dsp.Energy(m.Signal.Channels[1-nearEar]) {
			t.Errorf("azimuth %g: found %+v, %g° off, or the wrong ear is louder", azimuth, m.Measurement, m.OffDeg)
		}
	}
}

func TestSeatingsHaveNoDirection(t *testing.T) {
	f := load(t, fixture.Path(t, "dsp/data/sofa/repackaged_k601_SimpleHeadphoneIR.sofa"))
	if m, err := f.Nearest(90, 0); f.Directional || err != nil || m.Index != 0 || m.OffDeg != 0 {
		t.Errorf("directional %t, match %+v, error %v", f.Directional, m.Measurement, err)
	}
}

func TestNearestMinimisesTheHaversineDistance(t *testing.T) {
	f := load(t, fixture.Path(t, "dsp/data/sofa/MIT_KEMAR_normal_pinna.sofa"))
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		azimuth, elevation := 1440*random.Float64()-720, 180*random.Float64()-90
		const radian = math.Pi / 180
		haversine := func(deg float64) float64 { return (1 - math.Cos(deg*radian)) / 2 }
		distance := func(m Measurement) float64 {
			h := haversine(m.ElevationDeg-elevation) + math.Cos(m.ElevationDeg*radian)*math.Cos(elevation*radian)*haversine(m.AzimuthDeg-azimuth)
			return 2 * math.Asin(math.Sqrt(min(h, 1))) / radian
		}
		least := 180.0
		for _, m := range f.Measurements {
			least = min(least, distance(m))
		}
		got, _ := f.Nearest(azimuth, elevation)
		fixture.Close(t, []float64{got.OffDeg, distance(got.Measurement)}, []float64{least, least}, 2e-4)
	}
}

// The files in testdata are written by make.py. Their directions were worked out by hand.
func TestDirectionsAreSeenFromTheListener(t *testing.T) {
	d := 2 * math.Sqrt2
	speakers := [][3]float64{{315, 0, d}, {45, 0, d}, {225, 0, d}, {315, 0, d}, {135, 0, d}, {225, 0, d}}
	for name, want := range map[string][][3]float64{
		"cartesian":      {{90, 0, 1}, {90, 0, 3}, {0, 45, math.Sqrt2}},
		"turned":         {{330, 0, 2}, {0, -20, 2}, {0, 90, 2}},
		"default_up":     {{330, 0, 2}, {45, 0, 2}, {180, 0, 2}},
		"angles_only":    {{350, 0, 1}, {0, 0, 1}, {180, 80, 1}},
		"speakers_fire":  speakers,
		"speakers_fir-e": speakers,
	} {
		t.Run(name, func(t *testing.T) {
			f := load(t, "testdata/"+name+".sofa")
			if len(f.Measurements) != len(want) {
				t.Fatalf("got %v, want %v", f.Measurements, want)
			}
			for i, m := range f.Measurements {
				if m.ElevationDeg == 90 {
					m.AzimuthDeg = 0
				}
				fixture.Close(t, []float64{m.AzimuthDeg, m.ElevationDeg, m.DistanceM}, want[i][:], 1e-8)
			}
		})
	}
}

// planted returns the nth response of four taps in a file from make.py.
func planted(n int) []float64 {
	taps := make([]float64, 4)
	for i := range taps {
		taps[i] = float64((4*n+i)*7%101 + 1)
	}
	return taps
}

func TestNearestPrefersTheFarFieldAndAppliesTheDelay(t *testing.T) {
	f := load(t, "testdata/cartesian.sofa")
	m, _ := f.Nearest(100, 0)
	fixture.Close(t, []float64{m.DistanceM, m.OffDeg}, []float64{3, 10}, 1e-9)
	fixture.Close(t, m.Signal.Channels[0], append(planted(2), 0, 0, 0), 0)
	fixture.Close(t, m.Signal.Channels[1], append([]float64{0, 0, 0}, planted(3)...), 0)
	for _, bad := range [][2]float64{{0, 91}, {math.NaN(), 0}, {0, math.NaN()}, {math.Inf(1), 0}} {
		if _, err := f.Nearest(bad[0], bad[1]); err == nil {
			t.Errorf("%v was taken for a direction", bad)
		}
	}
}

func TestEmittersHaveTheirOwnSamplesAndDelays(t *testing.T) {
	for _, name := range []string{"speakers_fire", "speakers_fir-e"} {
		f := load(t, "testdata/"+name+".sofa")
		// Measurement 1, emitter 1 has delays of 1 and −1, and so the whole file starts 1 later.
		s := f.Response(3)
		fixture.Close(t, s.Channels[0], slices.Concat([]float64{0, 0}, planted(5), []float64{0}), 0)
		fixture.Close(t, s.Channels[1], append(planted(7), 0, 0, 0), 0)
		if len(f.Notes) != 1 {
			t.Errorf("%s: the shift is not noted: %q", name, f.Notes)
		}
	}
}

func TestFractionalDelayHasLinearPhaseAndUnitGain(t *testing.T) {
	f := load(t, "testdata/turned.sofa")
	// exactTo is how far the phase is held to 0.01 rad: a longer delay allows a higher order.
	for n, c := range []struct{ samples, exactToHz float64 }{{0.3, 4000}, {2.5, 8000}, {40.25, 18000}, {7, 24000}} {
		got := dsp.NewSpectrum(f.Response(n / 2).Channels[n%2], 48000, 512)
		for k, x := range dsp.NewSpectrum(planted(n), 48000, 512).Bins {
			ratio := got.Bins[k] / (x * cmplx.Rect(1, -2*math.Pi*float64(k)/512*c.samples))
			if math.Abs(cmplx.Abs(ratio)-1) > 1e-4 || got.FrequencyHz(k) <= c.exactToHz && math.Abs(cmplx.Phase(ratio)) > 0.01 {
				t.Fatalf("a delay of %g is off by a factor %v at %g Hz", c.samples, ratio, got.FrequencyHz(k))
			}
		}
	}
}

func TestBadFilesGetACauseAndAFix(t *testing.T) {
	for name, cause := range map[string]string{
		"bad_type.sofa":      `data type "TF" is not supported`,
		"bad_samples.sofa":   "Data.IR: value 2 of 2 is missing or not finite",
		"bad_rate.sofa":      "varies between measurements",
		"bad_delay.sofa":     "too long",
		"bad_positions.sofa": "SourcePosition has shape [2 3]",
		"bad_harmonics.sofa": "spherical harmonics",
		"superblock2.h5":     "no impulse responses",
		"make.py":            "not a SOFA file",
	} {
		_, err := decodeFile("testdata/" + name)
		if text := fmt.Sprint(err); !strings.HasPrefix(text, name+": ") || !strings.Contains(text, cause) || !strings.Contains(text, "\n  fix: ") {
			t.Errorf("%s: got %v, want %q and a fix", name, err, cause)
		}
	}
}

func FuzzDecode(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.sofa")
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		before := bytes.Clone(data)
		file, err := Decode("fuzz.sofa", data)
		if !bytes.Equal(before, data) {
			t.Fatal("Decode changed its input")
		}
		if err != nil {
			return
		}
		if m, err := file.Nearest(10, 20); err != nil || !(m.OffDeg <= 180) || m.Signal.Check() != nil {
			t.Fatalf("a decoded file gave %+v and error %v", m.Measurement, err)
		}
	})
}

func BenchmarkDecodeKEMAR(b *testing.B) {
	data := fixture.Bytes(b, "dsp/data/sofa/MIT_KEMAR_normal_pinna.sofa")
	for b.Loop() {
		if _, err := Decode("kemar.sofa", data); err != nil {
			b.Fatal(err)
		}
	}
}
