package experiments

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"auricle/analysis/table"
	"auricle/experiments/decode"
	"auricle/experiments/trial"
	"auricle/experiments/words"
)

// check looks for the mistakes that decoding alone cannot see, and completes the experiment.
func (e *Experiment) check() {
	e.checkWords()
	e.Title = cmp.Or(e.Title, e.words("default_title"))
	if !e.checkSize() {
		e.Materials, e.Scenes, e.Conditions, e.Flow = nil, nil, nil, []entry{}
	}
	c := e.newChecker()
	e.checkNames(c)
	for i := range e.Conditions {
		e.checkCondition(c, &e.Conditions[i])
	}
	for i, s := range e.Scenes {
		if len(s.Parts) == 0 {
			c.Problem(&e.Scenes[i], fmt.Sprintf("scene %q has no parts", s.Name), "list some, as in [{material: speech, loudspeaker: front}]")
		}
		e.checkParts(c, s.Parts, false)
	}
	e.checkFlow(c)
	e.checkTwins()
}

func (e *Experiment) newChecker() *trial.Checker {
	used, columns := map[trial.Stimulus]bool{}, map[string]bool{}
	c := &trial.Checker{
		Materials:  namesOf(e.Materials, func(m material) string { return m.Name }),
		Scenes:     namesOf(e.Scenes, func(s scene) string { return s.Name }),
		Conditions: namesOf(e.Conditions, func(c condition) string { return c.Name }),
		Exists:     e.exists,
		Use: func(stimuli ...trial.Stimulus) {
			for _, s := range stimuli {
				if !used[s] {
					used[s], e.stimuli = true, append(e.stimuli, s)
				}
			}
		},
		FirstSound: func() trial.Stimulus { return cmp.Or(e.stimuli...) },
	}
	e.comparedIn = map[Comparison][]string{}
	c.Compare = func(reference, s trial.Stimulus) {
		pair := Comparison{reference, s}
		if e.comparedIn[pair] == nil {
			e.comparisons = append(e.comparisons, pair)
		}
		e.comparedIn[pair] = append(e.comparedIn[pair], c.StepID)
	}
	e.reportAt(c, 0)
	c.Column = func(place any, name string) {
		folded := table.Fold(name)
		if columns[folded] || folded == "" || slices.Contains(reservedColumns, folded) {
			c.Problem(place, fmt.Sprintf("the export already has a column called %q", name), "choose another name")
		}
		columns[folded] = true
	}
	return c
}

// reportAt makes line the place of problems with settings that the file does not spell out.
func (e *Experiment) reportAt(c *trial.Checker, line int) {
	c.Problem = func(place any, cause, fix string) { e.problem(cmp.Or(e.line(place), line), cause, fix) }
	c.Warn = func(place any, cause, fix string) { e.warn(cmp.Or(e.line(place), line), cause, fix) }
}

// reservedColumns are those that the export's tables have, or can have.
var reservedColumns = strings.Fields(`subject trial condition score attribute material group
	versus answer right_answer set virtual sample question original grade reference_grade
	method step role slot position repetition plays duration_ms comment version simulated flags finished
	status started_at ended_at pages_done pages seed browser sample_rate device_rate volume_db excluded entry panel_id link_label
	rig rig_simulated measurements dropouts interruptions`)

func (e *Experiment) checkWords() {
	overrides := map[string]string{}
	for i, o := range e.Overrides {
		c := trial.Checker{Problem: func(_ any, cause, fix string) { e.problem(e.line(&e.Overrides[i]), cause, fix) }}
		if c.Known("standard word", &o.Key, words.Keys()) {
			overrides[o.Key] = o.Text
		}
	}
	e.words = words.For(e.Language, overrides)
}

// checkNames keeps names usable as file names on every system, since render writes MATERIAL/CONDITION.wav.
func (e *Experiment) checkNames(c *trial.Checker) {
	check := func(seen map[string]bool, place any, noun, name string) {
		switch {
		case strings.Trim(name, ". ") == "" || strings.ContainsAny(name, `/\`) || strings.ContainsFunc(name, unicode.IsControl) || len(name) > 200:
			c.Problem(place, fmt.Sprintf("%q cannot be the name of %s, because it cannot be a file's name", name, noun), "use a short name without slashes")
		case seen[strings.ToLower(name)]:
			c.Problem(place, fmt.Sprintf("the name %q is already taken, capitals aside", name), "rename one of the two")
		}
		seen[strings.ToLower(name)] = true
	}
	check(map[string]bool{}, &e.ID, "an experiment", e.ID)
	materials, conditions := map[string]bool{}, map[string]bool{}
	for i, m := range e.Materials {
		check(materials, &e.Materials[i], "a material", m.Name)
	}
	for i, s := range e.Scenes {
		check(materials, &e.Scenes[i], "a scene", s.Name)
	}
	for i, condition := range e.Conditions {
		check(conditions, &e.Conditions[i], "a condition", condition.Name)
	}
	for _, name := range e.Factors() {
		for _, condition := range e.Conditions {
			if f := find(condition.Factors, func(f factor) bool { return f.Name == name }); f != nil {
				c.Column(f, name)
				break
			}
		}
	}
}

func (e *Experiment) checkCondition(c *trial.Checker, condition *condition) {
	if condition.Scene != nil && (condition.File != "" || condition.Files != nil) {
		c.Problem(condition, fmt.Sprintf("condition %q has both files and a scene", condition.Name), "keep one")
	}
	e.checkParts(c, condition.Scene, true)
	checkCorrections(c, condition)
	for i, f := range condition.Files {
		if !slices.Contains(c.Materials, f.Material) {
			c.Problem(&condition.Files[i], fmt.Sprintf("there is no material called %q", f.Material), decode.Suggest(f.Material, c.Materials))
		}
	}
	if len(e.Materials) > 1 && condition.File != "" && !strings.Contains(condition.File, "{material}") {
		c.Warn(&condition.File, fmt.Sprintf("condition %q plays the same file for every material", condition.Name),
			"put {material} in its path, or list a file for each material under files")
	}
}

// checkTwins warns of one ready-made file under two conditions' names, which is mostly a slip in copying a line.
func (e *Experiment) checkTwins() {
	conditionOf := map[[2]string]string{} // by material and path
	for _, s := range e.stimuli {
		c := e.condition(s.Condition)
		if c == nil || s.Anchor != "" || c.Chain != nil || c.Live != nil || c.Corrections != nil {
			continue
		}
		path, line := e.conditionFile(c, s.Material)
		if other, taken := conditionOf[[2]string{s.Material, path}]; taken && path != "" {
			e.warn(line, fmt.Sprintf("conditions %q and %q both play %s", other, c.Name, path), "correct one of the paths, unless the sound is meant to come twice")
		}
		conditionOf[[2]string{s.Material, path}] = c.Name
	}
}

func namesOf[T any](list []T, name func(T) string) []string {
	names := make([]string, len(list))
	for i, item := range list {
		names[i] = name(item)
	}
	return names
}
