package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"auricle/internal/accounts"
	"auricle/internal/site"
	"auricle/internal/store"
	"auricle/web"
)

func init() { commands = append(commands, userCommand) }

func userCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "user", Short: "Invite users, reset passwords and replace the console link", Args: cobra.NoArgs}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }

	invite := &cobra.Command{Use: "invite NAME", Short: "Add a user, and print the link at which they choose a password", Args: oneArgument}
	role := invite.Flags().String("role", "experimenter", "their `role`: owner, experimenter or analyst")
	printsLink(invite, func(s accounts.Service, args []string) (string, error) {
		_, secret, err := s.Invite(invite.Context(), args[0], store.Role(*role))
		return web.PasswordPath(secret), err
	})

	reset := &cobra.Command{Use: "reset NAME", Short: "Print a link at which a user chooses a new password", Args: oneArgument}
	printsLink(reset, func(s accounts.Service, args []string) (string, error) {
		secret, err := s.PasswordLink(reset.Context(), args[0])
		return web.PasswordPath(secret), err
	})

	link := &cobra.Command{Use: "console-link", Short: "Print the link that signs the first owner in", Args: cobra.NoArgs}
	replace := link.Flags().Bool("replace", false, "make a new link; the old one stops working, and the first owner is signed out everywhere")
	printsLink(link, func(s accounts.Service, _ []string) (string, error) {
		get := s.OwnerKey
		if *replace {
			get = s.ReplaceOwnerKey
		}
		key, err := get(link.Context())
		return web.SignInPath(key), err
	})

	cmd.AddCommand(invite, reset, link)
	return cmd
}

// printsLink has a command print the address of the path that run returns.
func printsLink(cmd *cobra.Command, run func(accounts.Service, []string) (string, error)) {
	config := siteFlags(cmd)
	url := cmd.Flags().String("url", os.Getenv("AURICLE_URL"), "the `address` to print in the link, if not that of the server that started last (AURICLE_URL)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := site.Use(cmd.Context(), config(), logger(cmd))
		if err != nil {
			return err
		}
		defer s.Close()
		last, err := s.DB.ServerURL(cmd.Context())
		if err != nil {
			return err
		}
		path, err := run(accounts.Service{DB: s.DB}, args)
		if err == nil {
			fmt.Fprintln(cmd.OutOrStdout(), cmp.Or(strings.TrimSuffix(*url, "/"), last, "http://127.0.0.1:8080")+path)
		}
		return err
	}
}
