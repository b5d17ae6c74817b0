// Package s3test gives tests an S3 server on loopback.
package s3test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"auricle/internal/blobs"
)

// The keys of every test's server. It checks the first, but not signatures.
const (
	AccessKey = "test-access"
	SecretKey = "test-secret"
)

// Start serves an empty bucket. If allow is set, it sees each request first, and may hold it up or refuse it.
func Start(t testing.TB, allow func(*http.Request) bool) blobs.S3Config {
	t.Helper()
	backend := s3mem.New()
	if err := backend.CreateBucket("audio"); err != nil {
		t.Fatal(err)
	}
	s3 := gofakes3.New(backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.Header.Get("Authorization"), "Credential="+AccessKey+"/") || allow != nil && !allow(r) {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		s3.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return blobs.S3Config{URL: server.URL + "/audio/a-site", AccessKey: AccessKey, SecretKey: SecretKey}
}
