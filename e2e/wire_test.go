//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"
)

// wire is one HTTP connection. It costs little, and leaves a test free to break it anywhere.
type wire struct {
	net.Conn
	in   *bufio.Reader
	body bytes.Buffer
}

func dial(addr string) (*wire, error) {
	conn, err := net.DialTimeout("tcp", addr, patience)
	if err != nil {
		return nil, err
	}
	return &wire{Conn: conn, in: bufio.NewReader(conn)}, nil
}

const wireBrowser = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36"

// requestBytes has the headers of a browser that change the server's work.
func requestBytes(method, path, body string) []byte {
	return fmt.Appendf(nil, "%s %s HTTP/1.1\r\nHost: lab.test\r\nUser-Agent: %s\r\nAccept-Encoding: gzip, deflate\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n%s",
		method, path, wireBrowser, len(body), body)
}

// begin sends a request and reads the head of the reply.
func (w *wire) begin(request []byte) (*http.Response, error) {
	if err := w.SetDeadline(time.Now().Add(4 * patience)); err != nil {
		return nil, err
	}
	if _, err := w.Write(request); err != nil {
		return nil, err
	}
	return http.ReadResponse(w.in, nil)
}

// ask returns a reply's status and its body, which lasts until the next call. Audio is read and dropped.
func (w *wire) ask(request []byte) (status int, body []byte, err error) {
	response, err := w.begin(request) //nolint:bodyclose // it is read to its end, on a connection that the wire owns
	if err != nil {
		return 0, nil, err
	}
	w.body.Reset()
	into := io.Writer(&w.body)
	if response.Header.Get("Content-Type") == "application/octet-stream" {
		into = io.Discard
	}
	_, err = io.Copy(into, response.Body)
	return response.StatusCode, w.body.Bytes(), err
}

// expect is ask for a request that must succeed.
func (w *wire) expect(request []byte) ([]byte, error) {
	status, body, err := w.ask(request)
	if err == nil && status/100 != 2 {
		line, _, _ := bytes.Cut(request, []byte("\r"))
		err = fmt.Errorf("%s: %d %.200s", line, status, body)
	}
	return body, err
}
