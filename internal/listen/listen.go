// Package listen runs an HTTP server until it is told to stop.
package listen

import (
	"context"
	"crypto/tls"
	"fmt"
	stdlog "log"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"strings"
	"time"
)

// Listener is an open port.
type Listener struct {
	net.Listener
	// URL is an address at which browsers can reach it.
	URL string

	keys *keys // nil for plain HTTP
}

// On opens a port. Doing so before any slow work makes a taken port fail at once.
func On(addr string) (*Listener, error) {
	l, err := net.Listen("tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("%w\n  fix: choose another HOST:PORT, such as 127.0.0.1:8081, with --addr or --metrics-addr", err)
	}
	host, _, _ := net.SplitHostPort(addr)
	bound := l.Addr().(*net.TCPAddr)
	if bound.IP.IsUnspecified() {
		host = ownAddress()
	}
	return &Listener{Listener: l, URL: "http://" + net.JoinHostPort(host, fmt.Sprint(bound.Port))}, nil
}

// ownAddress is this computer's address on its network, for a link that a tablet can open.
func ownAddress() string {
	addrs, _ := net.InterfaceAddrs()
	for _, addr := range addrs {
		if network, ok := addr.(*net.IPNet); ok && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
			return network.IP.String()
		}
	}
	return "127.0.0.1"
}

// drainLimit is how long requests in progress get to finish. Browsers send again whatever is cut off.
const drainLimit = 5 * time.Second

// ballastBytes are never touched, but count as live. A server's own heap is so small that it would
// otherwise be collected every few hundred requests.
const ballastBytes = 16 << 20

// Serve answers requests until the context ends. Then it takes no more, and lets those in progress finish.
func (l *Listener) Serve(ctx context.Context, handler http.Handler, log *slog.Logger) error {
	// Ending this at the last stops the handlers that Shutdown does not know of, such as WebSockets'.
	requests, endRequests := context.WithCancel(context.WithoutCancel(ctx))
	defer endRequests()
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: 20 * time.Second, IdleTimeout: 2 * time.Minute,
		BaseContext: func(net.Listener) context.Context { return requests },
		ErrorLog:    stdlog.New(serverLog{log}, "", 0),
	}
	defer runtime.KeepAlive(make([]byte, ballastBytes))
	failed := make(chan error, 1)
	go func() {
		if l.keys == nil {
			failed <- server.Serve(l.Listener)
			return
		}
		server.TLSConfig = &tls.Config{GetCertificate: l.keys.current}
		failed <- server.ServeTLS(l.Listener, "", "")
	}()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	drain, cancel := context.WithTimeout(requests, drainLimit)
	defer cancel()
	_ = server.Shutdown(drain)
	return server.Close()
}

// serverLog takes net/http's messages. Failed handshakes are the daily noise of a public port.
type serverLog struct{ log *slog.Logger }

func (s serverLog) Write(p []byte) (int, error) {
	text, level := strings.TrimSpace(string(p)), slog.LevelError
	if strings.Contains(text, "TLS handshake error") {
		level = slog.LevelDebug
	}
	s.log.Log(context.Background(), level, text)
	return len(p), nil
}
