package listen

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"auricle/internal/testkit"
)

var (
	must  = testkit.Must
	quiet = slog.New(slog.DiscardHandler)
)

// certify writes a self-signed certificate for 127.0.0.1, and returns a client that trusts only it.
func certify(t *testing.T, c Certificate) *http.Client {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	key, _ := x509.MarshalPKCS8PrivateKey(private)
	certificate, roots := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), x509.NewCertPool()
	must(t, os.WriteFile(c.CertFile, certificate, 0o600))
	must(t, os.WriteFile(c.KeyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	roots.AppendCertsFromPEM(certificate)
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true}}
}

func get(client *http.Client, url string) string {
	response, err := client.Get(url)
	if err != nil {
		return err.Error()
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return string(body)
}

func TestHTTPSTakesARenewedCertificate(t *testing.T) {
	c := Certificate{filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem")}
	l, err := On("127.0.0.1:0")
	must(t, err)
	if err := l.Secure(c, quiet); err == nil || !strings.Contains(err.Error(), "fix:") {
		t.Errorf("missing files gave %v", err)
	}
	old := certify(t, c)
	must(t, l.Secure(c, quiet))
	go func() {
		_ = l.Serve(t.Context(), http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "hello") }), quiet)
	}()
	laterOn := func(client *http.Client) string {
		l.keys.mu.Lock()
		l.keys.readAt = time.Time{}
		l.keys.mu.Unlock()
		return get(client, l.URL)
	}
	must(t, os.WriteFile(c.KeyFile, []byte("half written"), 0o600))
	if got := laterOn(old); got != "hello" || !strings.HasPrefix(l.URL, "https://127.0.0.1:") {
		t.Errorf("during a renewal, %s gave %q", l.URL, got)
	}
	if got := laterOn(certify(t, c)); got != "hello" || laterOn(old) == "hello" {
		t.Errorf("after it, got %q, or still the old certificate", got)
	}
}

func TestStoppingLetsARequestFinish(t *testing.T) {
	l, err := On("127.0.0.1:0")
	must(t, err)
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() {
		stopped <- l.Serve(ctx, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			stop()
			for conn, err := net.Dial("tcp", l.Addr().String()); err == nil; conn, err = net.Dial("tcp", l.Addr().String()) {
				_ = conn.Close() // until the port is shut
			}
			if r.Context().Err() == nil {
				_, _ = io.WriteString(w, "saved")
			}
		}), quiet)
	}()
	if got := get(http.DefaultClient, l.URL); got != "saved" {
		t.Errorf("got %q", got)
	}
	must(t, <-stopped)
}
