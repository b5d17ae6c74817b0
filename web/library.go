package web

import (
	"io"
	"math"
	"net/http"
	"strconv"

	"auricle/internal/fault"
	"auricle/internal/library"
	"auricle/internal/store"
	"auricle/stimuli/audio"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		const file = "/api/v1/library/{file}"
		direction := map[string]string{"azimuth": "The direction to take from a SOFA file, in degrees. Default: 0."}
		r.page("GET /console/library", creator, func(w http.ResponseWriter, r *http.Request) error {
			return sendPage(w, r, http.StatusOK, console.Library())
		})
		r.api("GET /api/v1/library", signedIn, s.listLibrary, operation{ID: "listLibrary", Summary: "The caller's uploaded files", Response: []store.LibraryFile{}})
		r.api("POST /api/v1/library", creator, s.upload, operation{
			ID: "upload", Summary: "Add a file of up to 256 MB, or a zip of up to 2 GB, to the caller's library", Status: http.StatusCreated,
			Query: map[string]string{"name": "The file's path in its folder, such as speech/opus.wav."}, Request: media("application/octet-stream"), Response: library.Upload{},
		})
		r.api("POST /api/v1/grids", creator, s.proposeGrid, operation{ID: "proposeGrid", Summary: "Lay library files out by material and condition, going by their names", Request: gridRequest{}, Response: library.Grid{}})
		r.api("GET "+file, signedIn, s.getPortrait, operation{ID: "getPortrait", Summary: "A library file's waveform, spectrum and loudness", Query: direction, Response: library.Portrait{}})
		r.api("GET "+file+"/sound", signedIn, s.getLibrarySound, operation{ID: "getLibrarySound", Summary: "A library file as WAV", Query: direction, Response: media("audio/wav")})
		r.api("DELETE "+file, creator, s.removeLibraryFile, operation{ID: "removeLibraryFile", Summary: "Take a file out of the library; experiments that use it keep it"})
	})
}

// wholeNumber is 0, which nothing is numbered, for anything else.
func wholeNumber(text string) int64 {
	n, _ := strconv.ParseInt(text, 10, 64)
	return n
}

func (s *server) listLibrary(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusOK)(s.catalogue.DB.LibraryFiles(r.Context(), userOf(r).ID))
}

func (s *server) upload(w http.ResponseWriter, r *http.Request) error {
	return reply(w, http.StatusCreated)(s.drafts().Library().Upload(r.Context(), userOf(r).ID, r.URL.Query().Get("name"), r.Body))
}

type gridRequest struct {
	Files []int64 `json:"files"`
}

func (s *server) proposeGrid(w http.ResponseWriter, r *http.Request) error {
	var request gridRequest
	if err := readJSON(w, r, &request); err != nil {
		return err
	}
	return reply(w, http.StatusOK)(s.drafts().Library().Grid(r.Context(), userOf(r).ID, request.Files))
}

func (s *server) librarySignal(r *http.Request) (audio.Signal, error) {
	azimuth, _ := strconv.ParseFloat(r.URL.Query().Get("azimuth"), 64)
	if !(math.Abs(azimuth) <= 360) {
		return audio.Signal{}, fault.New(fault.Invalid, "the azimuth must be from -360 to 360 degrees")
	}
	return s.drafts().Library().Signal(r.Context(), userOf(r).ID, wholeNumber(param(r, "file")), azimuth)
}

func (s *server) getPortrait(w http.ResponseWriter, r *http.Request) error {
	signal, err := s.librarySignal(r)
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, library.Portray(signal))
}

func (s *server) getLibrarySound(w http.ResponseWriter, r *http.Request) error {
	signal, err := s.librarySignal(r)
	if err != nil {
		return err
	}
	return s.sendPlayable(w, r, signal)
}

func (s *server) sendPlayable(w http.ResponseWriter, r *http.Request, signal audio.Signal) error {
	w.Header().Set("Content-Type", "audio/wav")
	return s.stream(w, r, func(w io.Writer) error { return library.WritePlayable(w, signal) })
}

func (s *server) removeLibraryFile(w http.ResponseWriter, r *http.Request) error {
	return noContent(w, s.catalogue.DB.RemoveLibraryFile(r.Context(), userOf(r).ID, wholeNumber(param(r, "file"))))
}
