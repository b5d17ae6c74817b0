// Package release names this release.
package release

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// Version also names the packages, and the release's test fixtures.
const Version = "0.1.0"

// String adds the commit, if the build knows it, and the platform.
func String() string {
	commit := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				commit = fmt.Sprintf("commit %.12s, ", setting.Value)
			}
		}
	}
	return fmt.Sprintf("%s (%s%s, %s/%s)", Version, commit, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
