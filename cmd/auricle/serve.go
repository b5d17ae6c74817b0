package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"auricle/experiments/examples"
	"auricle/internal/accounts"
	"auricle/internal/listen"
	"auricle/internal/progress"
	"auricle/internal/publish"
	"auricle/internal/site"
	"auricle/web"
)

func init() { commands = append(commands, serveCommand) }

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "serve [FILE...]", Short: "Publish experiment files, and serve the tests and the console"}
	config := siteFlags(cmd)
	addr := cmd.Flags().String("addr", cmp.Or(os.Getenv("AURICLE_ADDR"), "127.0.0.1:8080"), "the `HOST:PORT` to listen on; 0.0.0.0:8080 lets other devices in (AURICLE_ADDR)")
	publicURL := cmd.Flags().String("url", os.Getenv("AURICLE_URL"), "the `address` to print in links, if not the one listened on (AURICLE_URL)")
	demo := cmd.Flags().Bool("demo", false, "also publish the demonstration studies")
	named := cmd.Flags().StringSlice("example", nil, "also publish the example with this `name`; see auricle example")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if *demo {
			*named = slices.Concat(examples.Demo, *named)
		}
		drafts, err := publish.Drafts(files, *named)
		if err != nil {
			return err
		}
		listener, err := listen.On(*addr)
		if err != nil {
			return err
		}
		defer listener.Close()
		ctx, log := cmd.Context(), logger(cmd)
		s, err := site.Serve(ctx, config(), log)
		if err != nil {
			return err
		}
		defer s.Close()
		for _, draft := range drafts {
			_, warnings, err := s.Publish(ctx, draft, progress.To(cmd.ErrOrStderr(), draft.Name))
			if err != nil {
				return err
			}
			printWarnings(cmd, warnings)
		}
		if err := printLinks(cmd, s, cmp.Or(strings.TrimSuffix(*publicURL, "/"), listener.URL)); err != nil {
			return err
		}
		return listener.Serve(ctx, web.New(s.Catalogue, log), log)
	}
	return cmd
}

func printLinks(cmd *cobra.Command, s *site.Site, url string) error {
	key, err := accounts.Service{DB: s.DB}.OwnerKey(cmd.Context())
	if err != nil {
		return err
	}
	published, err := s.DB.Experiments(cmd.Context())
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Console: %s%s\n", url, web.SignInPath(key))
	for _, e := range published {
		fmt.Fprintf(cmd.ErrOrStderr(), "\n%s (%s, version %d)\n", e.Title, e.ID, e.Version)
		fmt.Fprintf(cmd.OutOrStdout(), "Subject link: %s%s\n", url, web.SubjectPath(e.Link))
	}
	return nil
}
