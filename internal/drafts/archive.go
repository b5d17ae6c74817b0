package drafts

import (
	"archive/zip"
	"context"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"auricle/internal/edit"
	"auricle/internal/store"
)

// WriteArchive zips an experiment file with the files that it names. Version 0 is the draft.
func (s Service) WriteArchive(ctx context.Context, w io.Writer, id string, version int) (err error) {
	var r store.Revision
	if version == 0 {
		r, err = s.current(ctx, id)
	} else {
		r, err = s.published(ctx, id, version)
	}
	if err != nil {
		return err
	}
	source, files, err := portable(id, r)
	if err != nil {
		return invalid(err)
	}
	archive := zip.NewWriter(w)
	add := func(name string, data []byte) error {
		// Audio hardly shrinks, so it is only stored.
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Modified: time.Now()})
		if err == nil {
			_, err = entry.Write(data)
		}
		return err
	}
	if err := add(fileName(id), []byte(source)); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		data, err := s.Catalogue.Audio.Get(ctx, files[name])
		if err == nil {
			err = add(name, data)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// portable returns a revision's text with every path inside its own folder, and the hash that belongs at each.
func portable(id string, r store.Revision) (source string, files map[string]string, err error) {
	d, err := edit.Parse(fileName(id), r.Source)
	if err != nil {
		return "", nil, err
	}
	files = map[string]string{}
	var changes []edit.Change
	for _, f := range d.Values().Files() {
		for _, name := range f.Names {
			if hash, ok := lookup(r.Files, name); ok {
				files[inside(name)] = hash
			}
		}
		if moved := inside(f.Written); moved != path.Clean(f.Written) {
			changes = append(changes, edit.Set(moved, f.Path...))
		}
	}
	source, err = edit.Apply(fileName(id), r.Source, changes...)
	return source, files, err
}

// inside moves a path that is absolute or leads upwards into the folder "outside".
// It leaves the path's own parts alone, so it makes no difference when {material} is filled in.
func inside(name string) string {
	name = path.Clean(name)
	if fs.ValidPath(name) && !strings.Contains(name, ":") {
		return name
	}
	parts := strings.Split(strings.ReplaceAll(name, ":", "_"), "/")
	for i, part := range parts {
		switch part {
		case "..":
			parts[i] = "up"
		case "":
			parts[i] = "root"
		}
	}
	return path.Join("outside", path.Join(parts...))
}
