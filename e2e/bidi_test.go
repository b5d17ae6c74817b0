package e2e

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"auricle/internal/testkit"
)

// firefox is a tab that is driven over WebDriver BiDi, one command at a time.
type firefox struct {
	conn    *websocket.Conn
	context string
	lastID  int
}

type object = map[string]any

// The browser resolves only lab.test, to this machine.
const firefoxPreferences = `
user_pref("network.dns.localDomains", "lab.test");
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("dom.security.https_first", false);
`

// silentSoundServer starts a PulseAudio server, without which Firefox's audio clock stands still
// on a Linux machine that has no sound card. It returns the variable that leads to it.
func silentSoundServer(t testing.TB) []string {
	if runtime.GOOS != "linux" {
		return nil
	}
	dir, err := os.MkdirTemp("", "pulse") // a socket's path must be short
	must(t, err)
	socket := filepath.Join(dir, "socket")
	cmd := exec.Command("pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no",
		"-L", "module-null-sink norewinds=1", "-L", "module-native-protocol-unix auth-anonymous=1 socket="+socket)
	cmd.Env = append(os.Environ(), "HOME="+dir, "XDG_RUNTIME_DIR="+dir)
	must(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		_ = os.RemoveAll(dir)
	})
	return []string{"PULSE_SERVER=unix:" + socket}
}

func newFirefoxTab(t testing.TB) *tab {
	t.Helper()
	esr, _ := exec.LookPath("firefox-esr")
	home := t.TempDir()
	testkit.WriteFile(t, home, "user.js", []byte(firefoxPreferences))
	cmd := exec.Command(cmp.Or(os.Getenv("AURICLE_FIREFOX"), esr, "firefox"), "--headless", "--profile", home, "--remote-debugging-port", "0")
	cmd.Env = slices.Concat(os.Environ(), silentSoundServer(t), []string{"HOME=" + home})
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	f := &firefox{}
	t.Cleanup(func() {
		if f.conn == nil || f.call("browser.close", object{}, nil) != nil {
			_ = cmd.Process.Kill()
		}
		_ = cmd.Wait()
	})
	var said []string
	for lines := bufio.NewScanner(stderr); f.conn == nil && lines.Scan(); said = append(said, lines.Text()) {
		if address, ok := strings.CutPrefix(lines.Text(), "WebDriver BiDi listening on "); ok {
			f.conn, _, err = websocket.Dial(t.Context(), address+"/session", nil) //nolint:bodyclose // the connection owns the body
			must(t, err)
		}
	}
	if f.conn == nil {
		t.Fatalf("Firefox did not start:\n%s", strings.Join(said, "\n"))
	}
	go func() { _, _ = io.Copy(io.Discard, stderr) }()
	f.conn.SetReadLimit(-1)
	must(t, f.call("session.new", object{"capabilities": object{}}, nil))
	var created struct{ Context string }
	must(t, f.call("browsingContext.create", object{"type": "tab"}, &created))
	f.context = created.Context
	b := &tab{t, f}
	b.resize(1280, 860)
	return b
}

func (f *firefox) call(method string, params object, result any) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	f.lastID++
	if err := wsjson.Write(ctx, f.conn, object{"id": f.lastID, "method": method, "params": params}); err != nil {
		return err
	}
	var reply struct {
		Error, Message string
		Result         json.RawMessage
	}
	switch err := wsjson.Read(ctx, f.conn, &reply); {
	case err != nil:
		return err
	case reply.Error != "":
		return fmt.Errorf("%s: %s: %s", method, reply.Error, reply.Message)
	case result == nil:
		return nil
	}
	return json.Unmarshal(reply.Result, result)
}

func (f *firefox) evaluate(script string) (json.RawMessage, error) {
	var outcome struct {
		Result           object
		ExceptionDetails *struct{ Text string }
	}
	params := object{"expression": script, "target": object{"context": f.context}, "awaitPromise": true}
	switch err := f.call("script.evaluate", params, &outcome); {
	case err != nil:
		return nil, err
	case outcome.ExceptionDetails != nil:
		return nil, fmt.Errorf("the script threw %s", outcome.ExceptionDetails.Text)
	case outcome.Result["type"] == "undefined":
		return nil, nil
	}
	return json.Marshal(plain(outcome.Result))
}

// plain strips the types from one of BiDi's remote values.
func plain(remote any) any {
	value := remote.(object)["value"]
	list, _ := value.([]any)
	switch remote.(object)["type"] {
	case "array":
		for i := range list {
			list[i] = plain(list[i])
		}
	case "object":
		fields := object{}
		for _, pair := range list {
			fields[pair.([]any)[0].(string)] = plain(pair.([]any)[1])
		}
		return fields
	case "number":
		if value == "-0" {
			return 0
		}
	}
	return value
}

func (f *firefox) navigate(address string) error {
	return f.call("browsingContext.navigate", object{"context": f.context, "url": address, "wait": "none"}, nil)
}

func (f *firefox) inject(script string) error {
	return f.call("script.addPreloadScript", object{"functionDeclaration": "() => {\n" + script + "\n}"}, nil)
}

func (f *firefox) act(device string, actions ...object) error {
	return f.call("input.performActions", object{"context": f.context, "actions": []object{{"type": device, "id": device, "actions": actions}}}, nil)
}

func (f *firefox) click(x, y float64) error {
	return f.act("pointer", object{"type": "pointerMove", "x": x, "y": y}, object{"type": "pointerDown", "button": 0}, object{"type": "pointerUp", "button": 0})
}

var webDriverKeys = strings.NewReplacer(kb.Backspace, "\ue003", kb.Tab, "\ue004", kb.Enter, "\ue006", "\n", "\ue006", kb.End, "\ue010", kb.Home, "\ue011",
	kb.ArrowLeft, "\ue012", kb.ArrowUp, "\ue013", kb.ArrowRight, "\ue014", kb.ArrowDown, "\ue015")

func (f *firefox) press(keys string) error {
	var actions []object
	for _, key := range webDriverKeys.Replace(keys) {
		actions = append(actions, object{"type": "keyDown", "value": string(key)}, object{"type": "keyUp", "value": string(key)})
	}
	return f.act("key", actions...)
}

func (f *firefox) resize(width, height int64) error {
	return f.call("browsingContext.setViewport", object{"context": f.context, "viewport": object{"width": width, "height": height}}, nil)
}

func (f *firefox) screenshot() ([]byte, error) {
	var picture struct{ Data []byte }
	err := f.call("browsingContext.captureScreenshot", object{"context": f.context, "origin": "document"}, &picture)
	return picture.Data, err
}
