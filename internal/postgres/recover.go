package postgres

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"auricle/internal/disk"
)

// clearStaleLocks removes lock files that a killed Postgres left, and that a new one would take
// for a rival's: one that is empty, or whose process id now belongs to a zombie or to another
// program, as is usual in a restarted container. The caller holds postgres.lock, and Postgres
// still refuses to start while any earlier backend is attached to its shared memory.
func (s *supervisor) clearStaleLocks() {
	for _, path := range []string{filepath.Join(s.home, "data", "postmaster.pid"), filepath.Join(s.socketDir, ".s.PGSQL.5432.lock")} {
		text, err := os.ReadFile(path)
		if pid, _, _ := strings.Cut(string(text), "\n"); err == nil && (len(text) == 0 || notPostgres(pid)) {
			_ = os.Remove(path) // if it stays, Postgres says so
		}
	}
}

// notPostgres is false where that cannot be told.
func notPostgres(pid string) bool {
	if n, err := strconv.Atoi(pid); err != nil || n <= 0 || runtime.GOOS != "linux" {
		return false
	}
	stat, err := os.ReadFile("/proc/" + pid + "/stat") // PID (NAME) STATE ...
	_, rest, _ := strings.Cut(string(stat), "(")
	name, state, _ := strings.Cut(rest, ") ")
	return err == nil && (strings.HasPrefix(state, "Z") || name != "postgres" && name != "postmaster")
}

// lackOfRoom explains a failed start on a full disk, where Postgres cannot even write to its log.
func (c *cluster) lackOfRoom() error {
	const logSegmentBytes = 16 << 20
	if free, err := disk.FreeBytes(c.home); err == nil && free < logSegmentBytes {
		return fmt.Errorf("the database in %s did not start, because the disk is full\n  fix: free some space, but delete nothing in the data folder; saved answers are safe", c.home)
	}
	return nil
}
