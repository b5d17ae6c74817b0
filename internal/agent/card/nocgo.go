//go:build !cgo

package card

import (
	"errors"

	"auricle/internal/agent/device"
	"auricle/internal/agent/rig"
)

var errNoCgo = errors.New("this agent was built without cgo, so it has the virtual rig alone\n  fix: install a C compiler, and build with CGO_ENABLED=1")

// List fails without cgo.
func List() ([]Info, error) { return nil, errNoCgo }

// Open fails without cgo.
func Open(*rig.Rig) (device.Device, error) { return nil, errNoCgo }
