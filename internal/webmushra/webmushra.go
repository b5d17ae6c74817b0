// Package webmushra turns a webMUSHRA config into an experiment file that runs the same study.
package webmushra

import (
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"auricle/analysis/textfile"
	"auricle/experiments"
)

// ExperimentFile is the name under which Write saves the experiment.
const ExperimentFile = "experiment.yaml"

// Study is an imported config.
type Study struct {
	// Source is the experiment file.
	Source []byte
	// Files is the audio that it names.
	Files []File
	// Notes lists what was changed or could not be carried over, by line of the config.
	Notes textfile.Problems
}

// File is one audio file of a study.
type File struct {
	// Path is its name in the experiment file, and From its path in the root.
	Path, From string
}

// Import converts a config whose audio paths are relative to root. It reads nothing outside
// root and writes nothing. The name appears in messages. An error is a textfile.Problems that
// lists everything that keeps the study from running, such as missing audio.
func Import(name string, config []byte, root fs.FS) (*Study, error) {
	im := &importer{
		log: log{file: name}, library: newLibrary(root), words: newMap(), language: "en",
		materialNames: names{}, conditionNames: names{referenceName: true}, columnNames: names{}, conditionOf: map[string]string{},
	}
	top := parse(config, &im.log)
	if top == nil {
		return nil, im.problems
	}
	im.readSettings(top)
	flow := im.readPages(top)
	if len(im.problems) > 0 {
		return nil, experiments.InOrder(im.problems)
	}
	flow = im.combine(flow)
	im.chooseRate()
	study := &Study{Files: im.library.place()}
	study.Notes = im.notes()
	var err error
	if study.Source, err = im.experiment(flow, study.Notes); err != nil {
		return nil, textfile.Problems{{File: name, Cause: err.Error(), Fix: "remove unusual characters from the config's names and text"}}
	}
	// What the experiment format refuses is best heard of now, in terms of the config.
	_, refused := experiments.Parse(ExperimentFile, study.Source)
	for _, p := range refused {
		im.problem(0, "the imported experiment would not run: "+p.Cause, p.Fix)
	}
	if len(im.problems) > 0 {
		return nil, im.problems
	}
	return study, nil
}

// importer holds what has been gathered from one config.
type importer struct {
	log
	library *library

	id, title, language, thanks string
	rateHz                      int
	// words are replacements for the standard words of the subject's pages.
	words *mapping

	trials  []*trialPage
	volumes []*volumePage
	// finishLine is where the finish page was, once it has been read.
	finishLine int

	materialNames, conditionNames, columnNames names
	// conditionOf gives the name of each condition of the config, which is mostly its own.
	conditionOf map[string]string
}

func (im *importer) readSettings(top *node) {
	base := path.Base(strings.ReplaceAll(im.file, `\`, "/"))
	im.id = fileName(cmp.Or(top.get("testId").string(), strings.TrimSuffix(base, path.Ext(base))), "study")
	im.title = plainText(top.get("testname").string())
	if language := top.get("language"); ratingWord[language.string()] != "" {
		im.language = language.string()
	} else if language.string() != "" {
		im.note(language.line, fmt.Sprintf("webMUSHRA has no language %q, so the pages are in English", language.string()), "set language in the experiment file")
	}
	if back := top.get("showButtonPreviousPage"); im.flag(back, false) {
		im.note(back.line, "there is no button for the previous page, because each answer is saved for good as it is given", "reword any text that mentions going back")
	}
	if service := top.get("remoteService"); service.string() != "" && !strings.HasSuffix(service.string(), "service/write.php") {
		im.note(service.line, fmt.Sprintf("answers are not sent to %q; Auricle stores them itself", service.string()), "fetch them with auricle export")
	}
	top.ignore("bufferSize", "stopOnErrors", "pages")
	im.noteUnread(top)
}

// setWord replaces a standard word. There is one set of words, so the first page to ask has its way.
func (im *importer) setWord(key, text string, line int) {
	if first := im.words.get(key); first == nil && text != "" {
		im.words.set(key, text)
	} else if text != "" && first.Value != text {
		im.note(line, fmt.Sprintf("%q is shown in place of %q, since all pages share this wording", first.Value, text), "choose one wording, under words: "+key)
	}
}

// log collects what there is to say about a config.
type log struct {
	file     string
	problems textfile.Problems
	noted    textfile.Problems
}

// problem stops the import; note does not.
func (l *log) problem(line int, cause, fix string) {
	l.problems = append(l.problems, textfile.Problem{File: l.file, Line: line, Cause: cause, Fix: fix})
}

func (l *log) note(line int, cause, fix string) {
	l.noted = append(l.noted, textfile.Problem{File: l.file, Line: line, Cause: cause, Fix: fix})
}

// notes gives each note once, at its first line, followed by the other lines that it holds for.
func (l *log) notes() textfile.Problems {
	var notes textfile.Problems
	lines := map[string][]string{}
	for _, n := range experiments.InOrder(slices.Clone(l.noted)) {
		if lines[n.Cause] == nil {
			notes = append(notes, n)
		}
		lines[n.Cause] = append(lines[n.Cause], fmt.Sprint(n.Line))
	}
	const mostLines = 6
	for i, n := range notes {
		switch others := lines[n.Cause][1:]; {
		case len(others) > mostLines:
			notes[i].Cause += fmt.Sprintf(" (also on %d more lines)", len(others))
		case len(others) > 1:
			notes[i].Cause += " (also on lines " + strings.Join(others, ", ") + ")"
		case len(others) == 1:
			notes[i].Cause += " (also on line " + others[0] + ")"
		}
	}
	return notes
}
