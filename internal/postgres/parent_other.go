//go:build unix && !linux

package postgres

import "syscall"

// stopWithParent has no means here: the next start stops a Postgres that outlived us.
func stopWithParent(*syscall.SysProcAttr) {}
