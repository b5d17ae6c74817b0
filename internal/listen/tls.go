package listen

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"sync"
	"time"
)

// Certificate names the PEM files for HTTPS. Its zero value means plain HTTP.
type Certificate struct{ CertFile, KeyFile string }

// Load reads both files.
func (c Certificate) Load() (*tls.Certificate, error) {
	if c.CertFile == "" || c.KeyFile == "" {
		return nil, errors.New("HTTPS needs a certificate and its key\n  fix: give both --tls-cert and --tls-key")
	}
	pair, err := tls.LoadX509KeyPair(c.CertFile, c.KeyFile)
	if err != nil {
		return nil, fmt.Errorf("cannot use the certificate %s with the key %s: %w\n  fix: give PEM files that belong together, and that this user can read", c.CertFile, c.KeyFile, err)
	}
	return &pair, nil
}

// Secure has the listener speak HTTPS, if there is a certificate. A renewed one is used within a minute.
func (l *Listener) Secure(c Certificate, log *slog.Logger) error {
	if c == (Certificate{}) {
		return nil
	}
	pair, err := c.Load()
	if err != nil {
		return err
	}
	l.keys = &keys{files: c, log: log, pair: pair, readAt: time.Now()}
	host, port, _ := net.SplitHostPort(strings.TrimPrefix(l.URL, "http://"))
	// A link works only under a name that the certificate has.
	if names := pair.Leaf.DNSNames; pair.Leaf.VerifyHostname(host) != nil && len(names) > 0 && !strings.Contains(names[0], "*") {
		host = names[0]
	}
	l.URL = "https://" + strings.TrimSuffix(net.JoinHostPort(host, port), ":443")
	return nil
}

type keys struct {
	files Certificate
	log   *slog.Logger

	mu     sync.Mutex
	pair   *tls.Certificate
	readAt time.Time
}

// current keeps the last good pair while the files are half replaced.
func (k *keys) current(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if time.Since(k.readAt) > time.Minute {
		k.readAt = time.Now()
		if pair, err := k.files.Load(); err != nil {
			k.log.Warn("keeping the old certificate", "error", err)
		} else {
			k.pair = pair
		}
	}
	return k.pair, nil
}
