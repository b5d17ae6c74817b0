package session_test

import (
	"testing"

	"auricle/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }
