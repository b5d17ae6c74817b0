//go:build !unix

package postgres

import (
	"os"
	"os/exec"
	"path/filepath"
)

var shortTempDir = os.TempDir()

// account only lets the package compile here, where open refuses to run a database.
type account struct{ home string }

func accountFor(home string) (*account, error) { return &account{home}, os.MkdirAll(home, 0o700) }

func (a *account) own(string) error        { return nil }
func (a *account) path(name string) string { return filepath.Join(a.home, name) }
func (a *account) close()                  {}

func (a *account) command(program string, args ...string) *exec.Cmd {
	return exec.Command(program, args...)
}
