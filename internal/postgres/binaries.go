package postgres

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
)

const oldestMajor = 13

// installDirs are where packages put the server's programs, which are seldom on the PATH.
var installDirs = []string{
	"/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin", "/usr/libexec/postgresql*", "/usr/lib/postgresql*/bin", "/usr/local/pgsql/bin",
	"/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin", "/Applications/Postgres.app/Contents/Versions/*/bin",
}

const installHint = "with \"apt install postgresql\", \"dnf install postgresql-server\" or \"brew install postgresql\", " +
	"or set AURICLE_POSTGRES_BIN to its bin folder, or use --database-url"

// supported leaves out Windows, where a folder's mode does not guard a socket that asks for no password.
func supported() error {
	if runtime.GOOS == "windows" {
		return errors.New("on Windows, Auricle runs no database of its own\n  fix: install Postgres, create a database, and give --database-url postgres://USER:PASSWORD@localhost/DATABASE")
	}
	return nil
}

// Installed describes the Postgres that a new data folder would get.
func Installed() (string, error) {
	if err := supported(); err != nil {
		return "", err
	}
	dir, err := findBinaries("", "")
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("version %d, in %s", majorVersion(dir), dir), nil
}

// findBinaries returns the bin folder of the given major version, or of the newest if none is given.
func findBinaries(major, home string) (string, error) {
	newest, newestDir := 0, ""
	for _, dir := range candidateDirs() {
		version := majorVersion(dir)
		if major != "" && strconv.Itoa(version) == major {
			return dir, nil
		}
		if version > newest {
			newest, newestDir = version, dir
		}
	}
	if major != "" {
		return "", fmt.Errorf("the database in %s was made by Postgres %s, which is not installed; nothing was changed\n  fix: install version %s, or set AURICLE_POSTGRES_BIN to its bin folder. "+
			"To move to a newer one, then run auricle backup, and auricle restore into a new folder", home, major, major)
	}
	if newest < oldestMajor {
		return "", fmt.Errorf("no Postgres server of version %d or later is installed\n  fix: install one %s", oldestMajor, installHint)
	}
	return newestDir, nil
}

func candidateDirs() []string {
	if dir := os.Getenv("AURICLE_POSTGRES_BIN"); dir != "" {
		return []string{dir}
	}
	var dirs []string
	for _, pattern := range installDirs {
		matches, _ := filepath.Glob(pattern)
		dirs = append(dirs, matches...)
	}
	if path, err := exec.LookPath("initdb"); err == nil {
		if path, err = filepath.EvalSymlinks(path); err == nil {
			dirs = append(dirs, filepath.Dir(path))
		}
	}
	return dirs
}

var versionLine = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// majorVersion is 0 if the folder has no working server.
func majorVersion(dir string) int {
	output, _ := exec.Command(filepath.Join(dir, "postgres"), "--version").Output()
	m := versionLine.FindSubmatch(output)
	if m == nil {
		return 0
	}
	version, _ := strconv.Atoi(string(m[1]))
	return version
}
