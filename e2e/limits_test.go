//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"net/http"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

// capped runs the program with 700 MB of data and 30 s of CPU time.
func capped(t *testing.T, args ...string) (said string, err error) {
	cmd := command(t, args...)
	limited := exec.Command("sh", slices.Concat([]string{"-c", `ulimit -d 700000 && ulimit -t 30 && exec "$@"`, "sh"}, cmd.Args)...)
	limited.Env = slices.Concat(cmd.Env, []string{"GOMAXPROCS=2", "GOGC=100"})
	output, err := limited.CombinedOutput()
	return string(output), err
}

// crc is the most-significant-bit-first CRC that FLAC uses, of a given width.
func crc(data []byte, bits int, polynomial uint32) (sum uint32) {
	for _, b := range data {
		sum ^= uint32(b) << (bits - 8)
		for range 8 {
			sum = (sum<<1 ^ polynomial*(sum>>(bits-1))) & (1<<bits - 1)
		}
	}
	return sum
}

// flacBomb is 140 kB of eight silent channels, which decode to 17 GB. Its header gives no length.
//
// Reference: RFC 9639, sections 8.2 and 9.
func flacBomb() []byte {
	file := append([]byte("fLaC\x80\x00\x00\x22\xff\xff\xff\xff\x00\x00\x00\x00\x00\x00\x0b\xb8\x0e\xf0"), make([]byte, 20)...)
	for n := range rune(4000) {
		frame := []byte("\xff\xf8\x70\x78" + string(n) + "\xff\xfe")
		frame = append(append(frame, byte(crc(frame, 8, 0x07))), make([]byte, 8*3)...)
		sum := crc(frame, 16, 0x8005)
		file = append(append(file, frame...), byte(sum>>8), byte(sum))
	}
	return file
}

// numbered repeats a format for 0 to n-1, with commas between.
func numbered(n int, format string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(items, ", ")
}

func TestPastALimitComesARefusal(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	wav := func(name string, rateHz, channels, frames int) {
		s := audio.New(rateHz, channels, frames)
		s.Channels[0][0] = 0.5
		var data bytes.Buffer
		must(t, audiofile.WritePCMWAV(&data, s, 16))
		testkit.WriteFile(t, dir, name, data.Bytes())
	}
	wav("wide.wav", 48000, 1000, 10)
	wav("slow.wav", 1000, 1, 1_000_000)
	testkit.WriteFile(t, dir, "bomb.flac", flacBomb())
	testkit.WriteFile(t, dir, "long.mp3", bytes.Repeat(append([]byte("\xff\xfb\x14\xc0"), make([]byte, 92)...), 200_000))
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := range 12 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 10))
	}
	const beep = "{tone: {seconds: 0.05}}"
	const tooLong, eight = "the limit is 134 million", "materials: {m: {noise: {seconds: 0.1, channels: 8}, chain: [%s]}}"
	for name, c := range map[string]struct{ source, want string }{
		"a large file":     {"title: " + strings.Repeat("x", 5<<20), "larger than 4 MB"},
		"nesting":          {"title: " + strings.Repeat("[", 1000) + strings.Repeat("]", 1000), "64 levels"},
		"aliases":          {laughs, "aliases written out"},
		"an alias of text": {"title: &t " + strings.Repeat("x", 1<<20) + "\nthanks: [" + strings.Repeat("*t,", 100_000) + "]", "aliases written out"},
		"materials":        {"materials: {" + numbered(5001, "m%d: noise") + "}", "the limit is 5000"},
		"stimuli":          {"materials: {" + numbered(5000, "m%d: noise") + "}\nconditions: [" + numbered(1000, "c%d") + "]\nflow: [acr]", "the limit is 20000"},
		"steps of a flow":  {"flow: [" + numbered(1001, "page: p%d") + "]", "the limit is 1000"},
		"pairs":            {"materials: {m: " + beep + "}\nconditions: [" + numbered(1000, "c%d") + "]\nflow: [pairwise]", "over 100000 different trials"},
		"pages":            {"materials: {m: " + beep + "}\nconditions: [" + numbered(100, "c%d") + "]\nflow: [pairwise: {repetitions: 1000}]", "over 10000 pages"},
		"FLAC":             {"materials: {m: bomb.flac}", "longer than 134 million"},
		"MP3":              {"materials: {m: long.mp3}", "longer than 134 million"},
		"a generator":      {"sample_rate: 192000\nmaterials: {m: {noise: {seconds: 600, channels: 8}}}", tooLong},
		"resampling":       {"sample_rate: 192000\nmaterials: {m: slow.wav}", tooLong},
		"padding":          {fmt.Sprintf(eight, "pad: {start_s: 600, end_s: 600}"), tooLong},
		"aligning":         {fmt.Sprintf(eight, "align: {length_s: 600}"), tooLong},
		"a response":       {"materials: {m: {noise: {seconds: 30}, chain: [convolve: wide.wav]}}", tooLong},
		"a long chain":     {fmt.Sprintf(eight, numbered(5000, "delay: %d")), "the limit is 100"},
		"a scene's parts":  {"materials: {m: " + beep + "}\nscenes: {s: [" + numbered(201, "{material: m, at_s: 0.%d}") + "]}", "201 parts, and the limit is 200"},
		"their samples":    {"materials: {m: {tone: {seconds: 15}}}\nscenes: {s: [" + numbered(200, "{material: m, at_s: 0.%d}") + "]}", "over 134 million samples together"},
		"all stimuli":      {"materials: {" + numbered(100, "m%d: {tone: {seconds: 30}}") + "}\nconditions: [" + numbered(100, "c%d") + "]\nflow: [acr]", "over 53 GB of audio, and the limit is 32 GB"},
		"a scene":          {"materials: {m: {noise: {seconds: 0.1, channels: 8}}}\nscenes: {s: [{material: m, at_s: 600}]}", tooLong},
	} {
		said, err := capped(t, "check", testkit.WriteFile(t, dir, "study.yaml", []byte(c.source)))
		if err == nil || !strings.Contains(said, c.want) || !strings.Contains(said, "fix: ") || strings.Count(said, "\n") > 12 {
			t.Errorf("%s: %v, want %q\n%.600s", name, err, c.want, said)
		}
	}
	// The cap is real: 920 MB of padding is within the limits, and beyond the cap.
	if said, _ := capped(t, "check", testkit.WriteFile(t, dir, "study.yaml", fmt.Appendf(nil, eight, "pad: {end_s: 300}"))); !strings.Contains(said, "memory") {
		t.Errorf("the memory cap has no effect: %.300s", said)
	}
}

func TestLimitsOnSubjects(t *testing.T) {
	t.Parallel()
	s := serveText(t, tinyStudy)
	var session string
	for range 200 { // a lecture hall behind one address
		session = s.join()
	}
	withEvents := func(n int) string {
		return strings.Replace(tinyAnswer(`"A": "100", "B": "5", "C": "0"`), "{", `{"events": [`+numbered(n, `{"at_ms": %d}`)+`], `, 1)
	}
	for n, want := range map[int]string{10_001: "over 10000 events", 150_000: "larger than 2 MB"} {
		if said := wantStatus(t, http.StatusUnprocessableEntity, http.MethodPut, session+"/pages/0/answer", withEvents(n)); !bytes.Contains(said, []byte(want)) {
			t.Errorf("%d events: %s", n, said)
		}
	}

	conn, err := pgx.Connect(t.Context(), s.where[3])
	must(t, err)
	defer conn.Close(t.Context())
	run := func(sql string) {
		_, err := conn.Exec(t.Context(), sql)
		must(t, err)
	}
	enrol := strings.Replace(s.link, "/t/", "/api/v1/links/", 1) + "/sessions"
	run(`UPDATE attempts SET count = count + 9799`)
	wantStatus(t, http.StatusCreated, http.MethodPost, enrol+"?PROLIFIC_PID=last", "")
	if said := wantStatus(t, http.StatusTooManyRequests, http.MethodPost, enrol, ""); !bytes.Contains(said, []byte("try again")) {
		t.Errorf("the refusal is %s", said)
	}
	if page := wantStatus(t, http.StatusConflict, http.MethodPost, s.link, ""); !bytes.Contains(page, []byte("Please try again later")) {
		t.Errorf("the subject sees %s", page)
	}
	wantStatus(t, http.StatusCreated, http.MethodPost, enrol+"?PROLIFIC_PID=last", "")
	wantStatus(t, http.StatusCreated, http.MethodPost, enrol, `{"simulated": true}`)
	wantStatus(t, http.StatusOK, http.MethodPut, session+"/pages/0/answer", withEvents(10_000))
	run(`UPDATE attempts SET resets_at = now()`)
	wantStatus(t, http.StatusCreated, http.MethodPost, enrol, "")

	var everything string
	must(t, conn.QueryRow(t.Context(), `SELECT replace(schema_to_xml('public', false, false, '')::text, $1, '')`, s.addr).Scan(&everything))
	if !strings.Contains(everything, "enrol/false/study") || strings.Contains(everything+s.log.String(), "127.0.0.1") {
		t.Error("the subjects' address is stored or logged, or the tables were not read")
	}
}
