package webmushra

import (
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"auricle/analysis/textfile"
)

// Config is where a config and its root are in a folder.
type Config struct{ Path, Root string }

var (
	pagesKey = regexp.MustCompile(`(?m)^\W*pages\W*:`)
	testKey  = regexp.MustCompile(`(?m)^\W*(testname|testId|bufferSize)\W*:`)
)

// Find lists the webMUSHRA configs in a folder, such as an unpacked archive, in order of their paths.
// Broken configs are listed too, so that Import can say what is wrong with them.
func Find(folder fs.FS) ([]Config, error) {
	var configs []Config
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		hidden := name != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "__MACOSX" || entry.Name() == "node_modules")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		if hidden || !entry.Type().IsRegular() || !slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(path.Ext(name))) {
			return nil
		}
		if info, err := entry.Info(); err != nil || info.Size() > maxBytes {
			return err
		}
		data, err := fs.ReadFile(folder, name)
		if text, _, _ := textfile.Decode(data); pagesKey.MatchString(text) && testKey.MatchString(text) {
			configs = append(configs, Config{name, rootOf(folder, name, data)})
		}
		return err
	})
	return configs, err
}

// rootOf returns the folder above a config from which most of its audio is found.
// With nothing to go by, that is the one that holds configs, or else the config's own.
func rootOf(folder fs.FS, name string, data []byte) string {
	paths := audioPaths(parse(data, &log{}))
	best, most := path.Dir(name), 0
	for dir := name; dir != "."; {
		holdsConfigs := path.Base(dir) == "configs"
		dir = path.Dir(dir)
		root, err := fs.Sub(folder, dir)
		if err != nil {
			continue
		}
		library, found := newLibrary(root), 0
		for _, p := range paths {
			if _, _, err := library.locate(p); err == nil {
				found++
			}
		}
		if found > most || holdsConfigs && found == most {
			best, most = dir, found
		}
	}
	return best
}

func audioPaths(n *node) (paths []string) {
	if n == nil {
		return nil
	}
	for _, item := range n.items {
		if n.key == "stimuli" || item.key == "reference" || item.key == "stimulus" {
			paths = append(paths, item.string())
		} else {
			paths = append(paths, audioPaths(item)...)
		}
	}
	return paths
}
