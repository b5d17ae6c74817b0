package webmushra

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"auricle/stimuli/audiofile"
)

// sound is an audio file that the config names.
type sound struct {
	File
	line, rateHz int
	// tested is false for a sound that is only an example in a page's text.
	tested bool
}

// library finds a config's audio in its root.
type library struct {
	root    fs.FS
	sounds  []*sound
	byPath  map[string]*sound
	folders map[string][]fs.DirEntry
}

func newLibrary(root fs.FS) *library {
	return &library{root: root, byPath: map[string]*sound{}, folders: map[string][]fs.DirEntry{}}
}

// sound finds and checks the file that a page's key names. It is never nil, so that reading can go on.
func (im *importer) sound(page *node, key string) *sound {
	n := page.get(key)
	if n.string() == "" {
		im.problem(cmp.Or(n, page).line, fmt.Sprintf("%q has no audio file", key), fmt.Sprintf("give its path, as in \"%s: configs/resources/audio/a.wav\"", key))
		return &sound{}
	}
	s, err := im.open(n.string(), n.line)
	if err != nil {
		cause, fix := causeAndFix(err)
		im.problem(n.line, cause, fix)
		return &sound{}
	}
	s.tested = true
	return s
}

// open finds and checks the file that a path stands for.
func (im *importer) open(written string, line int) (*sound, error) {
	from, exact, err := im.library.locate(written)
	if err == nil && im.library.byPath[from] == nil {
		err = im.library.add(from, line)
	}
	if err == nil && !exact {
		im.note(line, fmt.Sprintf("there is no %q, so %q is used", written, from), "check that it is the file that you meant")
	}
	return im.library.byPath[from], err
}

func causeAndFix(err error) (cause, fix string) {
	cause, fix, _ = strings.Cut(err.Error(), "\n  fix: ")
	return cause, cmp.Or(fix, "check that the file can be read")
}

func (l *library) add(from string, line int) error {
	data, err := fs.ReadFile(l.root, from)
	if err != nil {
		return err
	}
	signal, err := audiofile.Decode(from, data)
	if err != nil {
		return err
	}
	l.byPath[from] = &sound{File: File{From: from}, line: line, rateHz: signal.RateHz}
	l.sounds = append(l.sounds, l.byPath[from])
	return nil
}

var (
	webAddress   = regexp.MustCompile(`(?i)^(https?|ftp)://`)
	absolutePath = regexp.MustCompile(`(?i)^(file:|[a-z]:)?/`)
)

// locate returns the file in the root that a path stands for. A path is a URL, though many are
// written as file names. Exact is false if the file was found by a looser match.
func (l *library) locate(written string) (from string, exact bool, err error) {
	name := withSlashes(written)
	if webAddress.MatchString(name) {
		return "", false, fmt.Errorf("%s is on the web, and nothing is downloaded\n  fix: save it inside the root folder, and give its path from there", written)
	}
	if clean := path.Clean(name); clean == ".." || strings.HasPrefix(clean, "../") {
		return "", false, fmt.Errorf("%s leads out of the root folder\n  fix: copy the file into that folder, and give its path from there", written)
	}
	asURL := name
	if end := strings.IndexAny(name, "?#"); end >= 0 {
		asURL = name[:end]
	}
	if unescaped, err := url.PathUnescape(asURL); err == nil {
		asURL = unescaped
	}
	for _, candidate := range []string{asURL, name} {
		candidate = path.Clean(absolutePath.ReplaceAllString(candidate, "./"))
		// An absolute path may start anywhere above the root.
		for rest, more := candidate, true; more; more = more && absolutePath.MatchString(name) {
			if from, found := l.lookUp(rest); found {
				return from, norm.NFC.String(from) == norm.NFC.String(candidate), nil
			}
			_, rest, more = strings.Cut(rest, "/")
		}
	}
	return "", false, errors.New(name + " does not exist\n  fix: add the file or correct the path; paths start at the root folder, which holds webMUSHRA's index.html and configs")
}

// withSlashes rewrites a Windows path. In double quotes YAML has read the \t of "a\trumpet.wav" as a tab.
func withSlashes(name string) string {
	var b strings.Builder
	for _, r := range name {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return strings.ReplaceAll(b.String(), `\`, "/")
}

// lookUp finds a file as Windows and macOS do, whatever its capitals and the encoding of its accents.
func (l *library) lookUp(name string) (string, bool) {
	if !fs.ValidPath(name) {
		return "", false
	}
	if _, err := fs.Stat(l.root, name); err != nil {
		found := "."
		for part := range strings.SplitSeq(name, "/") {
			if found = l.entry(found, part); found == "" {
				return "", false
			}
		}
		name = found
	}
	info, err := fs.Stat(l.root, name)
	return name, err == nil && info.Mode().IsRegular()
}

// entry returns the path of a folder's entry, or nothing if no name matches or several do equally.
func (l *library) entry(folder, name string) string {
	if _, listed := l.folders[folder]; !listed {
		l.folders[folder], _ = fs.ReadDir(l.root, folder)
	}
	var matches []string
	for _, e := range l.folders[folder] {
		if e.Name() == name {
			return path.Join(folder, name)
		}
		if strings.EqualFold(norm.NFC.String(e.Name()), norm.NFC.String(name)) {
			matches = append(matches, path.Join(folder, e.Name()))
		}
	}
	if len(matches) != 1 {
		return ""
	}
	return matches[0]
}

// place puts the files under audio, in their own folders below the one that they all share.
func (l *library) place() []File {
	shared := ""
	for i, s := range l.sounds {
		if i == 0 {
			shared, _ = path.Split(s.From)
		}
		for !strings.HasPrefix(s.From, shared) {
			shared, _ = path.Split(strings.TrimSuffix(shared, "/"))
		}
	}
	files := make([]File, len(l.sounds))
	for i, s := range l.sounds {
		// The experiment file gives braces a meaning.
		s.Path = "audio/" + strings.ReplaceAll(strings.TrimPrefix(s.From, shared), "{material}", "(material)")
		files[i] = s.File
	}
	return files
}

// chooseRate takes the highest sample rate if there are several, so that no file loses bandwidth.
// The examples in a page's text go by the sounds that are tested.
func (im *importer) chooseRate() {
	sounds := im.library.sounds
	if len(sounds) == 0 {
		return
	}
	leading := slices.DeleteFunc(slices.Clone(sounds), func(s *sound) bool { return !s.tested })
	if len(leading) == 0 {
		leading = sounds
	}
	highest := slices.MaxFunc(leading, func(a, b *sound) int { return a.rateHz - b.rateHz }).rateHz
	for _, s := range sounds {
		if s.rateHz != highest {
			im.rateHz = min(max(highest, 8000), 192000)
			im.note(s.line, fmt.Sprintf("audio at %d Hz is converted to %d Hz, where webMUSHRA left that to the browser", s.rateHz, im.rateHz),
				"to use another rate, change sample_rate in the experiment file")
		}
	}
}
