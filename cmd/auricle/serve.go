package main

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"auricle/experiments/examples"
	"auricle/internal/accounts"
	"auricle/internal/jobs"
	"auricle/internal/listen"
	"auricle/internal/monitor"
	"auricle/internal/progress"
	"auricle/internal/publish"
	"auricle/internal/render"
	"auricle/internal/site"
	"auricle/web"
)

func init() { commands = append(commands, serveCommand) }

type serving struct {
	*service
	addr, publicURL string
	certificate     listen.Certificate
	noWorker        bool
}

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "serve [FILE...]", Short: "Publish experiment files, and serve the tests and the console"}
	v := &serving{service: serviceFlags(cmd)}
	cmd.Flags().StringVar(&v.addr, "addr", cmp.Or(os.Getenv("AURICLE_ADDR"), "127.0.0.1:8080"), "the `HOST:PORT` to listen on; 0.0.0.0:8080 lets other devices in (AURICLE_ADDR)")
	cmd.Flags().StringVar(&v.publicURL, "url", os.Getenv("AURICLE_URL"), "the `address` to print in links, if not the one listened on (AURICLE_URL)")
	cmd.Flags().BoolVar(&v.noWorker, "no-worker", slices.Contains([]string{"1", "true"}, os.Getenv("AURICLE_NO_WORKER")), "leave background rendering to auricle worker (AURICLE_NO_WORKER)")
	tlsFlags(cmd, &v.certificate)
	demo := cmd.Flags().Bool("demo", false, "also publish the demonstration studies")
	named := cmd.Flags().StringSlice("example", nil, "also publish the example with this `name`; see auricle example")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if u, err := url.Parse(v.publicURL); v.publicURL != "" && (err != nil || u.Host == "" || !strings.HasPrefix(u.Scheme, "http") || len(u.Path) > 1) {
			return fmt.Errorf("%q cannot be the server's address\n  fix: give --url a scheme and a host, and no path, as in https://listen.example.org", v.publicURL)
		}
		if *demo {
			*named = slices.Concat(examples.Demo, *named)
		}
		drafts, err := publish.Drafts(files, *named)
		if err != nil {
			return err
		}
		return v.serve(cmd.Context(), drafts)
	}
	return cmd
}

func (v *serving) serve(ctx context.Context, drafts []render.Draft) error {
	listener, err := listen.On(v.addr)
	if err != nil {
		return err
	}
	defer listener.Close()
	if err := listener.Secure(v.certificate, v.log); err != nil {
		return err
	}
	s, err := site.Serve(ctx, v.config(), v.log)
	if err != nil {
		return err
	}
	defer s.Close()
	for _, draft := range drafts {
		if err := v.publish(ctx, s, draft); err != nil {
			return err
		}
	}
	render.SpareCore()
	v.announce()
	address := cmp.Or(strings.TrimSuffix(v.publicURL, "/"), listener.URL)
	if err := s.DB.SetServerURL(ctx, address); err != nil {
		return err
	}
	if err := v.printLinks(ctx, s, address); err != nil {
		return err
	}
	m := monitor.New(s.Catalogue, v.log)
	return v.run(s, m,
		func(ctx context.Context) error {
			return listener.Serve(ctx, m.Public(web.New(s.Catalogue, v.log)), v.log)
		},
		func(ctx context.Context) error {
			if v.noWorker {
				return nil
			}
			return jobs.Work(ctx, s.Catalogue, v.log)
		})
}

// forPeople reports whether standard error may hold more than the log.
func (v *serving) forPeople() bool { return v.logFormat == "text" }

func (v *serving) publish(ctx context.Context, s *site.Site, draft render.Draft) error {
	if v.forPeople() {
		_, warnings, err := s.Publish(ctx, draft, progress.To(v.cmd.ErrOrStderr(), draft.Name))
		printWarnings(v.cmd, warnings)
		return err
	}
	_, warnings, err := s.Publish(ctx, draft, nil)
	for _, w := range warnings {
		v.log.Warn(w.Error())
	}
	return err
}

func (v *serving) printLinks(ctx context.Context, s *site.Site, url string) error {
	key, err := accounts.Service{DB: s.DB}.OwnerKey(ctx)
	if err != nil {
		return err
	}
	published, err := s.DB.Experiments(ctx)
	if err != nil {
		return err
	}
	fmt.Fprintf(v.cmd.OutOrStdout(), "Console: %s%s\n", url, web.SignInPath(key))
	for _, e := range published {
		if v.forPeople() {
			fmt.Fprintf(v.cmd.ErrOrStderr(), "\n%s (%s, version %d)\n", e.Title, e.ID, e.Version)
		}
		fmt.Fprintf(v.cmd.OutOrStdout(), "Subject link: %s%s\n", url, web.SubjectPath(e.Link))
	}
	return nil
}
