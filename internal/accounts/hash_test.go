package accounts

import (
	"strings"
	"testing"
)

func TestHashMatchesTheReferenceImplementation(t *testing.T) {
	// Oracle: argon2 20171227, as printf password | argon2 somesalt -id -t 2 -k 256 -p 2 -e
	const reference = "$argon2id$v=19$m=256,t=2,p=2$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc"
	own, err := hashPassword(t.Context(), "password")
	if again, _ := hashPassword(t.Context(), "password"); err != nil || own == again || !strings.HasPrefix(own, "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Fatalf("two hashes are %s and %s (%v)", own, again, err)
	}
	for _, c := range []struct {
		hash, password string
		want           bool
	}{{reference, "password", true}, {reference, "Password", false}, {own, "password", true}, {own, "", false}, {"", "", false}} {
		if got, err := matches(t.Context(), c.hash, c.password); got != c.want || err != nil {
			t.Errorf("matches(%q, %q) = %t, %v", c.hash, c.password, got, err)
		}
	}
}
