package blobs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// S3Config names a bucket. Nothing has a default, and keys are looked up nowhere else.
type S3Config struct {
	// URL is http(s)://HOST/BUCKET, with an optional /FOLDER and ?region=REGION.
	URL                  string
	AccessKey, SecretKey string
}

type bucket struct {
	core         *minio.Core
	name, folder string
}

// S3 returns a Backend in an existing bucket of an S3-compatible service.
func S3(ctx context.Context, c S3Config) (Backend, error) {
	b, err := newBucket(c)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	exists, err := b.core.BucketExists(ctx, b.name)
	if err != nil {
		return nil, fmt.Errorf("cannot use the bucket at %s: %w\n  fix: check the address, its region, AURICLE_S3_ACCESS_KEY and AURICLE_S3_SECRET_KEY", c.URL, err)
	} else if !exists {
		return nil, fmt.Errorf("there is no bucket at %s\n  fix: create the bucket %q, or correct --s3-url", c.URL, b.name)
	}
	return b, nil
}

func newBucket(c S3Config) (*bucket, error) {
	// The text is not repeated, in case someone has put a key in it.
	malformed := errors.New("the S3 URL is not as expected\n  fix: write it as https://HOST/BUCKET[/FOLDER][?region=REGION], without keys")
	u, err := url.Parse(c.URL)
	if err != nil {
		return nil, malformed
	}
	query := u.Query()
	region := query.Get("region")
	query.Del("region")
	name, folder, _ := strings.Cut(strings.Trim(path.Clean(u.Path), "/."), "/")
	if u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || name == "" || len(query) > 0 {
		return nil, malformed
	}
	if c.AccessKey == "" || c.SecretKey == "" {
		return nil, errors.New("S3 storage needs its keys\n  fix: set AURICLE_S3_ACCESS_KEY and AURICLE_S3_SECRET_KEY")
	}
	core, err := minio.NewCore(u.Host, &minio.Options{
		Creds: credentials.NewStaticV4(c.AccessKey, c.SecretKey, ""), Secure: u.Scheme == "https",
		Region: region, BucketLookup: minio.BucketLookupPath, MaxRetries: 4,
	})
	if err != nil {
		return nil, malformed
	}
	core.SetS3EnableDualstack(false) // which would swap Amazon's host name for another
	if folder != "" {
		folder += "/"
	}
	return &bucket{core, name, folder}, nil
}

func (b *bucket) Write(ctx context.Context, name string, data []byte) error {
	// One request with an MD5 is atomic, and the service checks it.
	_, err := b.core.Client.PutObject(ctx, b.name, b.folder+name, bytes.NewReader(data), int64(len(data)),
		minio.PutObjectOptions{SendContentMd5: true, DisableMultipart: true, DisableContentSha256: true})
	return err
}

func (b *bucket) Read(ctx context.Context, name string) ([]byte, error) {
	body, info, _, err := b.core.GetObject(ctx, b.name, b.folder+name, minio.GetObjectOptions{})
	if absent(err) {
		return nil, fs.ErrNotExist
	} else if err != nil {
		return nil, err
	}
	defer body.Close()
	data := bytes.NewBuffer(make([]byte, 0, min(max(info.Size, 0), 1<<30)+bytes.MinRead))
	_, err = io.Copy(data, body)
	return data.Bytes(), err
}

func (b *bucket) Open(ctx context.Context, name string) (io.ReadCloser, error) {
	body, _, _, err := b.core.GetObject(ctx, b.name, b.folder+name, minio.GetObjectOptions{})
	if absent(err) {
		err = fs.ErrNotExist
	}
	return body, err
}

func (b *bucket) Stamp(ctx context.Context, name string) (string, error) {
	info, err := b.core.StatObject(ctx, b.name, b.folder+name, minio.StatObjectOptions{})
	if absent(err) {
		err = fs.ErrNotExist
	}
	return fmt.Sprint(info.Size, info.ETag), err
}

func (b *bucket) Remove(ctx context.Context, name string) error {
	return b.core.RemoveObject(ctx, b.name, b.folder+name, minio.RemoveObjectOptions{})
}

func (b *bucket) List(ctx context.Context, folder string, visit func(string) error) error {
	for object := range b.core.ListObjectsIter(ctx, b.name, minio.ListObjectsOptions{Prefix: b.folder + folder + "/", Recursive: true}) {
		if object.Err != nil {
			return object.Err
		}
		if err := visit(strings.TrimPrefix(object.Key, b.folder)); err != nil {
			return err
		}
	}
	return ctx.Err() // a cancelled listing just ends
}

func absent(err error) bool { return minio.ToErrorResponse(err).Code == minio.NoSuchKey }
