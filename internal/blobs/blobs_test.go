package blobs_test

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"net/http"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"auricle/internal/blobs"
	"auricle/internal/testkit"
	"auricle/internal/testkit/s3test"
)

var must = testkit.Must

func TestBackendsBehaveAlike(t *testing.T) {
	bucket, err := blobs.S3(t.Context(), s3test.Start(t, nil))
	must(t, err)
	for name, backend := range map[string]blobs.Backend{"disk": blobs.Disk(filepath.Join(t.TempDir(), "new")), "s3": bucket} {
		t.Run(name, func(t *testing.T) {
			ctx, s := t.Context(), blobs.New(backend)
			wantListed := func(want map[blobs.Object]bool) {
				t.Helper()
				if got, err := s.Objects(ctx); err != nil || !maps.Equal(got, want) {
					t.Errorf("listed %v, %v; want %v", got, err, want)
				}
			}
			wantListed(nil)
			must(t, errors.Join(s.Ping(ctx), s.TryWriting(ctx), backend.Write(ctx, "content/ab/.new-1", nil)))
			stored := map[blobs.Object]bool{}
			for _, size := range []int{0, 1, 17 << 20} { // the last is more than S3 clients send in one part
				data := bytes.Repeat([]byte{7}, size)
				hash, err := s.Put(ctx, data)
				must(t, err)
				if got, err := s.Get(ctx, hash); err != nil || !bytes.Equal(got, data) {
					t.Errorf("%d bytes came back as %d, %v", size, len(got), err)
				}
				var sent bytes.Buffer // by a store that has not seen it before
				if err := blobs.New(backend).Send(ctx, &sent, hash); err != nil || !bytes.Equal(sent.Bytes(), data) {
					t.Errorf("%d bytes were sent as %d, %v", size, sent.Len(), err)
				}
				stored[blobs.ObjectOf(hash)] = true
			}
			wantListed(stored)

			hash := blobs.Hash([]byte{7})
			must(t, backend.Write(ctx, string(blobs.ObjectOf(hash)), []byte{8}))
			if err := s.Verify(ctx, hash); !errors.Is(err, blobs.ErrDamaged) {
				t.Errorf("changed audio was verified with %v", err)
			}
			if _, err := s.Get(ctx, hash); !errors.Is(err, blobs.ErrDamaged) {
				t.Errorf("changed audio gave %v", err)
			}
			must(t, errors.Join(s.Remove(ctx, blobs.ObjectOf(hash)), s.Remove(ctx, blobs.ObjectOf(hash))))
			_, err := s.Get(ctx, hash)
			if has, hasErr := s.Has(ctx, hash); has || hasErr != nil || !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("removed audio gave %v, %v and %v", has, hasErr, err)
			}
			if s.Import(ctx, "content/../../elsewhere", nil) == nil || s.Import(ctx, blobs.ObjectOf(hash), []byte{8}) == nil {
				t.Error("imported a foreign name, or content under the wrong hash")
			}
		})
	}
}

func TestARefusalIsNotTakenForAbsence(t *testing.T) {
	var refusing atomic.Bool
	bucket, err := blobs.S3(t.Context(), s3test.Start(t, func(*http.Request) bool { return !refusing.Load() }))
	must(t, err)
	refusing.Store(true)
	s, hash := blobs.New(bucket), blobs.Hash(nil)
	_, hasErr := s.Has(t.Context(), hash)
	_, recallErr := s.Recall(t.Context(), hash, new(int))
	_, listErr := s.Objects(t.Context())
	if hasErr == nil || recallErr == nil || listErr == nil {
		t.Errorf("got %v, %v and %v; want three errors", hasErr, recallErr, listErr)
	}
}

func TestS3SettingsHaveNoDefaults(t *testing.T) {
	good := s3test.Start(t, nil)
	t.Setenv("AWS_ACCESS_KEY_ID", good.AccessKey)
	t.Setenv("AWS_SECRET_ACCESS_KEY", good.SecretKey)
	at := func(old, replacement string) blobs.S3Config {
		return blobs.S3Config{URL: strings.Replace(good.URL, old, replacement, 1), AccessKey: good.AccessKey, SecretKey: good.SecretKey}
	}
	for _, c := range []struct {
		config blobs.S3Config
		want   string
	}{
		{blobs.S3Config{URL: good.URL}, "needs its keys"},
		{blobs.S3Config{URL: good.URL, AccessKey: "wrong", SecretKey: "hunter2"}, "cannot use the bucket"},
		{at("/audio/", "/other/"), "there is no bucket"},
		{at("/audio/a-site", ""), "not as expected"},
		{at("http://", "s3://"), "not as expected"},
		{at("http://", "http://me:hunter2@"), "not as expected"},
		{at("a-site", "a-site?secret=hunter2"), "not as expected"},
	} {
		_, err := blobs.S3(t.Context(), c.config)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "fix:") || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s gave %v, want %q", c.config.URL, err, c.want)
		}
	}
}
