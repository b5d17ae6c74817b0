// Package static embeds the scripts, styles and images, and serves them under a hash of their
// content, so that browsers can keep them for ever.
package static

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"strings"
	"sync"
)

//go:embed *.css *.svg subject console
var files embed.FS

var prefix = sync.OnceValue(func() string {
	hash := sha256.New()
	_ = fs.WalkDir(files, ".", func(path string, _ fs.DirEntry, _ error) error {
		data, _ := files.ReadFile(path)
		fmt.Fprintf(hash, "%s %d\n%s", path, len(data), data)
		return nil
	})
	return fmt.Sprintf("/static/%x/", hash.Sum(nil)[:5])
})

// URL is the address of an embedded file.
func URL(name string) string { return prefix() + name }

// URLs lists the addresses of the files that match a pattern.
func URLs(pattern string) []string {
	names, _ := fs.Glob(files, pattern)
	for i, name := range names {
		names[i] = URL(name)
	}
	return names
}

// Serve answers a request for /static/HASH/NAME.
func Serve(w http.ResponseWriter, r *http.Request) {
	name, current := strings.CutPrefix(r.URL.Path, prefix())
	if info, err := fs.Stat(files, name); !current || err != nil || info.IsDir() {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	http.ServeFileFS(w, r, files, name)
}
