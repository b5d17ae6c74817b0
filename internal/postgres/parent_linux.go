package postgres

import "syscall"

// stopWithParent has Postgres shut down cleanly even if we are killed.
func stopWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGINT }
