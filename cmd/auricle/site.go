package main

import (
	"cmp"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"auricle/analysis/textfile"
	"auricle/internal/site"
)

// siteFlags adds the flags that say where the data is. The result reads them once they are parsed.
func siteFlags(cmd *cobra.Command) func() site.Config {
	var c site.Config
	cmd.Flags().StringVar(&c.DataDir, "data", cmp.Or(os.Getenv("AURICLE_DATA"), "auricle-data"), "the `folder` for audio and the private database (AURICLE_DATA)")
	// The variable is not the flag's default, because help would print its password.
	cmd.Flags().StringVar(&c.DatabaseURL, "database-url", "", "a Postgres `URL` to use in place of the private database (AURICLE_DATABASE_URL)")
	cmd.Flags().StringVar(&c.S3.URL, "s3-url", os.Getenv("AURICLE_S3_URL"), "keep audio in the bucket at this `URL`, https://HOST/BUCKET, with AURICLE_S3_ACCESS_KEY and AURICLE_S3_SECRET_KEY (AURICLE_S3_URL)")
	return func() site.Config {
		c.S3.AccessKey, c.S3.SecretKey = os.Getenv("AURICLE_S3_ACCESS_KEY"), os.Getenv("AURICLE_S3_SECRET_KEY")
		c.DatabaseURL = cmp.Or(c.DatabaseURL, os.Getenv("AURICLE_DATABASE_URL"))
		return c
	}
}

func logger(cmd *cobra.Command) *slog.Logger {
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
}

func printWarnings(cmd *cobra.Command, warnings textfile.Problems) {
	for _, w := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", w)
	}
}

// oneArgument names what is missing, where cobra would only count.
func oneArgument(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one argument, but got %d\n  fix: %s", cmd.CommandPath(), len(args), cmd.UseLine())
	}
	return nil
}
