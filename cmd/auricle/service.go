package main

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"auricle/internal/listen"
	"auricle/internal/monitor"
	"auricle/internal/release"
	"auricle/internal/site"
)

// service is what the commands that keep running, serve and worker, have in common.
type service struct {
	cmd                              *cobra.Command
	config                           func() site.Config
	logFormat, logLevel, metricsAddr string

	log     *slog.Logger
	metrics *listen.Listener // nil unless asked for
}

func serviceFlags(cmd *cobra.Command) *service {
	s := &service{cmd: cmd, config: siteFlags(cmd)}
	cmd.Flags().StringVar(&s.logFormat, "log-format", cmp.Or(os.Getenv("AURICLE_LOG_FORMAT"), "text"), "the log's `format`: text or json (AURICLE_LOG_FORMAT)")
	cmd.Flags().StringVar(&s.logLevel, "log-level", cmp.Or(os.Getenv("AURICLE_LOG_LEVEL"), "info"), "the least `level` to log: error, warn, info, or debug for every request (AURICLE_LOG_LEVEL)")
	cmd.Flags().StringVar(&s.metricsAddr, "metrics-addr", os.Getenv("AURICLE_METRICS_ADDR"), "serve Prometheus metrics on this private `HOST:PORT` (AURICLE_METRICS_ADDR)")
	cmd.PreRunE = func(*cobra.Command, []string) (err error) {
		if s.log, err = monitor.NewLogger(cmd.ErrOrStderr(), s.logFormat, s.logLevel); err == nil && s.metricsAddr != "" {
			s.metrics, err = listen.On(s.metricsAddr)
		}
		return err
	}
	return s
}

// announce prints the address of the metrics, if they are served.
func (s *service) announce() {
	if s.metrics != nil {
		fmt.Fprintf(s.cmd.OutOrStdout(), "Metrics: %s/metrics\n", s.metrics.URL)
	}
}

// run runs tasks beside the metrics, until a signal comes or one of them fails.
func (s *service) run(at *site.Site, m *monitor.Monitor, tasks ...func(context.Context) error) error {
	group, ctx := errgroup.WithContext(s.cmd.Context())
	if s.metrics != nil {
		group.Go(func() error { return s.metrics.Serve(ctx, m.Private(), s.log) })
	}
	for _, task := range tasks {
		group.Go(func() error { return task(ctx) })
	}
	group.Go(func() error {
		if err := at.MendRunning(ctx); err != nil && ctx.Err() == nil {
			s.log.Error("cannot check the audio of the running studies", "error", err)
		}
		// The likely cause is a process that was given another storage than the rest.
		if _, err := at.CheckAudio(ctx); err != nil && ctx.Err() == nil {
			s.log.Error("some studies may not play", "error", err)
		}
		return nil
	})
	s.log.Info("started", "version", release.Version)
	<-ctx.Done()
	s.log.Info("stopping")
	return group.Wait()
}

func tlsFlags(cmd *cobra.Command, c *listen.Certificate) {
	cmd.Flags().StringVar(&c.CertFile, "tls-cert", os.Getenv("AURICLE_TLS_CERT"), "the PEM `file` with the certificate chain, for HTTPS without a proxy (AURICLE_TLS_CERT)")
	cmd.Flags().StringVar(&c.KeyFile, "tls-key", os.Getenv("AURICLE_TLS_KEY"), "the PEM `file` with the certificate's key (AURICLE_TLS_KEY)")
}
