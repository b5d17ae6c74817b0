//go:build unix

package postgres

import (
	"errors"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"

	"auricle/internal/disk"
)

const shortTempDir = "/tmp"

// account is the user that Postgres runs as: ours, or an unprivileged one if we are root.
type account struct {
	home       string
	credential *syscall.Credential
	// handle is the open cluster folder. Through it an unprivileged Postgres reaches a folder
	// under, say, root's home, without our opening up the folders above it.
	handle *os.File
}

// accountFor makes the cluster's folder if it is missing.
func accountFor(home string) (*account, error) {
	a := &account{home: home}
	if err := disk.MkdirAll(home); err != nil {
		return nil, err
	}
	info, err := os.Stat(home)
	if err == nil && info.Mode().Perm() != 0o700 {
		err = os.Chmod(home, 0o700)
	}
	if err != nil || os.Geteuid() != 0 {
		return a, err
	}
	owner := info.Sys().(*syscall.Stat_t)
	a.credential = &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}
	if owner.Uid == 0 {
		// A new folder in a data folder of root's, or one that root copied.
		if a.credential, err = unprivileged(); err != nil {
			return nil, err
		}
		if err := a.ownTree(); err != nil {
			return nil, err
		}
	}
	if runtime.GOOS == "linux" {
		a.handle, err = os.Open(home)
	}
	return a, err
}

func unprivileged() (*syscall.Credential, error) {
	for _, name := range []string{"postgres", "nobody"} {
		if u, err := user.Lookup(name); err == nil {
			uid, _ := strconv.Atoi(u.Uid)
			gid, _ := strconv.Atoi(u.Gid)
			return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, nil
		}
	}
	return nil, errors.New("the database will not run as root, and there is no user called postgres or nobody\n  fix: run Auricle as an ordinary user")
}

// ownTree hands over the folder itself last, so that an interrupted pass is repeated.
func (a *account) ownTree() error {
	err := filepath.WalkDir(a.home, func(path string, _ os.DirEntry, err error) error {
		if err != nil || path == a.home {
			return err
		}
		return a.own(path)
	})
	if err != nil {
		return err
	}
	return a.own(a.home)
}

func (a *account) own(path string) error {
	if a.credential == nil {
		return nil
	}
	return os.Lchown(path, int(a.credential.Uid), int(a.credential.Gid))
}

// path is how a child names a file in the cluster's folder.
func (a *account) path(name string) string {
	if a.handle != nil {
		return filepath.Join("/proc/self/fd/3", name)
	}
	return filepath.Join(a.home, name)
}

func (a *account) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = "/"
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "LC_ALL=C", "TZ=UTC", "LD_LIBRARY_PATH=" + os.Getenv("LD_LIBRARY_PATH")}
	// In its own process group, Postgres does not get the terminal's Ctrl-C before we have finished with it.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: a.credential}
	stopWithParent(cmd.SysProcAttr)
	if a.handle != nil {
		cmd.ExtraFiles = []*os.File{a.handle}
	}
	return cmd
}

func (a *account) close() {
	if a.handle != nil {
		_ = a.handle.Close()
	}
}
