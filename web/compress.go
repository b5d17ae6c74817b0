package web

import (
	"net/http"

	"github.com/klauspost/compress/gzhttp"
)

// compress handles only text: the size of compressed audio would show which sounds repeat.
// A compressor is large, so it is taken only once there is a body that is worth it.
func compress(next http.Handler) http.Handler {
	wrap, err := gzhttp.NewWrapper(gzhttp.CompressionLevel(3), gzhttp.EnableZstd(false),
		gzhttp.ContentTypes([]string{"text/html", "text/css", "text/javascript", "text/csv", "application/json", "image/svg+xml"}))
	if err != nil {
		panic(err)
	}
	return wrap(next)
}
