// Package listen runs an HTTP server until it is told to stop.
package listen

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"
)

// Listener is an open port.
type Listener struct {
	net.Listener
	// URL is an address at which browsers can reach it.
	URL string
}

// On opens a port. Doing so before any slow work makes a taken port fail at once.
func On(addr string) (*Listener, error) {
	l, err := net.Listen("tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("%w\n  fix: choose another HOST:PORT, as in --addr 127.0.0.1:8081", err)
	}
	host, _, _ := net.SplitHostPort(addr)
	bound := l.Addr().(*net.TCPAddr)
	if bound.IP.IsUnspecified() {
		host = ownAddress()
	}
	return &Listener{l, "http://" + net.JoinHostPort(host, fmt.Sprint(bound.Port))}, nil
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

// Serve answers requests until the context ends.
func (l *Listener) Serve(ctx context.Context, handler http.Handler, log *slog.Logger) error {
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: 20 * time.Second, IdleTimeout: 2 * time.Minute,
		ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelError),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(l.Listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	drain, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainLimit)
	defer cancel()
	_ = server.Shutdown(drain)
	return server.Close()
}
