// Package e2e tests the built program from outside: its commands, and its pages in Chromium.
package e2e

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"auricle/internal/testkit"
	"auricle/internal/testkit/s3test"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var must = testkit.Must

var builds sync.Map

// binary builds one of the programs under cmd, once for all tests.
func binary(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(testkit.Scratch(), name)
	build, _ := builds.LoadOrStore(name, sync.OnceValue(func() error {
		if output, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", path, "auricle/cmd/"+name).CombinedOutput(); err != nil {
			return fmt.Errorf("%w\n%s", err, output)
		}
		return nil
	}))
	must(t, build.(func() error)())
	return path
}

func command(t testing.TB, args ...string) *exec.Cmd {
	cmd := exec.Command(binary(t, "auricle"), args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "AURICLE_") && !strings.HasPrefix(v, "AURICLE_POSTGRES_BIN=")
	})
	// No result may depend on the server's time zone.
	cmd.Env = append(cmd.Env, "TZ=Asia/Kathmandu", "AURICLE_CACHE="+filepath.Join(testkit.Scratch(), "cache"),
		"AURICLE_S3_ACCESS_KEY="+s3test.AccessKey, "AURICLE_S3_SECRET_KEY="+s3test.SecretKey)
	return cmd
}

// auricle runs a command that must succeed, and returns its standard output.
func auricle(t testing.TB, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := command(t, args...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("auricle %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(stdout)
}

// server is a running "auricle serve".
type server struct {
	t       testing.TB
	where   []string // the flags that lead other commands to its data
	files   []string
	addr    string
	cmd     *exec.Cmd
	log     *transcript
	metrics string
	console string
	link    string // of the first experiment
}

// transcript can be read while it is being written.
type transcript struct {
	mu   sync.Mutex
	text strings.Builder
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

// serve starts a server on its own database, with experiment files or other arguments.
func serve(t testing.TB, args ...string) *server {
	t.Helper()
	return serveAt(t, []string{"--data", t.TempDir(), "--database-url", testkit.DatabaseURL(t)}, args...)
}

// serveText starts a server with one experiment, whose default ID is "study".
func serveText(t testing.TB, source string) *server {
	t.Helper()
	return serve(t, testkit.WriteFile(t, t.TempDir(), "study.yaml", []byte(source)))
}

func serveAt(t testing.TB, where []string, args ...string) *server {
	t.Helper()
	s := &server{t: t, where: where, files: args, addr: "127.0.0.1:0"}
	t.Cleanup(func() { s.signal(os.Interrupt) })
	s.start()
	return s
}

// start starts the server, or starts it again at the same address.
func (s *server) start() {
	s.t.Helper()
	s.cmd = command(s.t, slices.Concat([]string{"serve", "--addr", s.addr}, s.where, s.files)...)
	var stderr transcript
	s.cmd.Stderr, s.log = &stderr, &stderr
	stdout, err := s.cmd.StdoutPipe()
	must(s.t, err)
	must(s.t, s.cmd.Start())
	s.console, s.link = "", ""
	for lines := bufio.NewScanner(stdout); (s.console == "" || s.link == "" && len(s.files) > 0) && lines.Scan(); {
		if address, ok := strings.CutPrefix(lines.Text(), "Console: "); ok {
			s.console = address
		} else if address, ok := strings.CutPrefix(lines.Text(), "Subject link: "); ok {
			s.link = address
		} else if address, ok := strings.CutPrefix(lines.Text(), "Metrics: "); ok {
			s.metrics = address
		}
	}
	if s.console == "" {
		s.t.Fatalf("the server did not start: %v\n%s", s.cmd.Wait(), &stderr)
	}
	address, err := url.Parse(s.console)
	must(s.t, err)
	s.addr = address.Host
	s.t.Cleanup(func() {
		if s.signal(os.Interrupt); s.t.Failed() {
			s.t.Logf("the server said:\n%s", &stderr)
		}
	})
}

// signal ends the server and waits for it.
func (s *server) signal(sig os.Signal) {
	if s.cmd != nil && s.cmd.Process != nil && s.cmd.ProcessState == nil {
		_ = s.cmd.Process.Signal(sig)
		_ = s.cmd.Wait()
	}
}

// asOwner returns a function that calls the API as the first owner. Its replies name no port.
func (s *server) asOwner() func(method, route, body string) []byte {
	jar, err := cookiejar.New(nil)
	must(s.t, err)
	client := &http.Client{Jar: jar}
	call := func(method, url, body string) []byte {
		request, err := http.NewRequest(method, url, strings.NewReader(body))
		must(s.t, err)
		response, err := client.Do(request)
		must(s.t, err)
		defer response.Body.Close()
		reply, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode >= http.StatusBadRequest {
			s.t.Fatalf("%s %s: %s %s (%v)", method, url, response.Status, reply, err)
		}
		return bytes.ReplaceAll(reply, []byte(s.addr), []byte("server"))
	}
	call(http.MethodGet, s.console, "")
	return func(method, route, body string) []byte { return call(method, "http://"+s.addr+"/api/v1/"+route, body) }
}

// export returns an exported table's rows, by column.
func (s *server) export(id string, flags ...string) []map[string]string {
	s.t.Helper()
	return parseCSV(s.t, auricle(s.t, slices.Concat([]string{"export", id}, s.where, flags)...))
}

func parseCSV(t testing.TB, text string) []map[string]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	must(t, err)
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}
