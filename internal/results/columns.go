package results

import (
	"strconv"
	"strings"

	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/results/internal/sheet"
)

// meanings is the codebook of the columns that Auricle names. A key TABLE.NAME holds for that table only.
// A leading # marks a number, and ? true or false.
var meanings = map[string]string{
	"subject":         "The subject's name within the experiment. It joins the tables.",
	"trial":           "The item, which has the same name for all subjects.",
	"condition":       "What was rated or played. Anchors are low_anchor and mid_anchor.",
	"score":           "#The answer, on its method's scale. Empty if there is none.",
	"attribute":       "The attribute or scale, where a step has any.",
	"material":        "The audio material.",
	"group":           "The subject's group in a between-subject design.",
	"versus":          "The other sound: the reference, or the second of a pair.",
	"answer":          "What the subject chose.",
	"right_answer":    "The slot that was the right answer.",
	"grade":           "#BS.1116: the grade of the sound under test.",
	"reference_grade": "#BS.1116: the grade of the hidden reference.",
	"set":             "Real or virtual: the set that the pair belongs to.",
	"virtual":         "Real or virtual: which sound was virtual (first, second or none).",
	"sample":          "Tagging: the material.",
	"question":        "Tagging: the question, q1 to q4.",
	"original":        "Tagging: which sound was the original.",
	"method":          "The test method.",
	"step":            "The step of the experiment's flow.",
	"role":            "test, reference, low_anchor, mid_anchor, or anchor for a pair of identical sounds.",
	"slot":            "The sound's button: A is the first, and open is the open reference.",
	"position":        "#The trial's place among the subject's counted trials, from 1.",
	"repetition":      "#Which showing of the item this was, from 1.",
	"plays":           "#How often the sound was started; all of the page's, if the row is not about one sound.",
	"duration_ms":     "#The time on the page, in milliseconds.",
	"comment":         "The subject's comment on the trial.",
	"version":         "#The published version of the experiment.",
	"simulated":       "?Whether the listener was simulated.",
	"flags":           "The checks that the subject failed, separated by semicolons.",
	"finished":        "?Whether the subject reached the end.",
	"excluded":        "The experimenter's reason for leaving the subject out. Empty if they are kept.",

	"status":        "active, finished, declined or screened_out.",
	"started_at":    "When the session began, in UTC.",
	"ended_at":      "When it ended, in UTC. Empty while it is active.",
	"pages_done":    "#How many pages lie behind the subject.",
	"pages":         "#How many pages were planned.",
	"seed":          "The seed of the session's order. It is text, since a spreadsheet would round it.",
	"volume_db":     "#The playback gain that the subject set, in decibels.",
	"browser":       "The browser of the last answer.",
	"sample_rate":   "#The rate that the player ran at, in hertz.",
	"rig":           "The lab rig that played the sounds. Empty for a session in a browser.",
	"rig_simulated": "?Whether that rig was virtual, so that nothing was heard.",
	"measurements":  "What a rig's sounds were made from: own, uploaded or fallback, separated by semicolons.",
	"dropouts":      "#How often the rig lost audio while a sound played.",
	"interruptions": "#The number of pages on which the rig's agent was lost.",
	"device_rate":   "#The rate of the output device, in hertz.",
	"entry":         "How the subject came in.",
	"panel_id":      "The subject's id at a recruiting panel.",
	"link_label":    "The label of the subject's personal link.",

	"questionnaires.question": "The name of the question, consent or check.",
	"questionnaires.answer":   "The answer as it is stored.",
	"prompt":                  "The question as the subject saw it.",
	"label":                   "The chosen option as the subject saw it.",

	"page":   "#The page's place in the session, from 1.",
	"kind":   "trial, practice or training. Empty for other pages.",
	"at_ms":  "#The time since the page appeared, in milliseconds.",
	"action": "play, stop or loop.",
	"from_s": "#The position in the sound, or the start of the loop, in seconds.",
	"to_s":   "#The end of the loop, in seconds.",

	"stimuli.sample_rate": "#The sample rate, in hertz.",
	"file":                "Where auricle render writes the stimulus.",
	"seconds":             "#Its length.",
	"channels":            "#Its number of channels.",
	"loudness_lufs":       "#Its integrated loudness, before the gain.",
	"gain_db":             "#The gain that lowers all stimuli alike if any would clip.",
	"recipe_hash":         "The SHA-256 of its inputs, steps and engine version.",
	"master_sha256":       "The SHA-256 of the stimulus as float32 WAV, before the gain.",
	"served_sha256":       "The SHA-256 of the encoding that browsers get.",
}

// columns describes a table's columns: from the meanings, or else from the experiment that named them.
func (all studies) columns(table string, names ...string) []sheet.Column {
	own := map[string]sheet.Column{}
	for _, study := range all {
		describeOwnColumns(own, study)
	}
	columns := make([]sheet.Column, len(names))
	for i, name := range names {
		about, known := meanings[table+"."+name]
		if !known {
			about, known = meanings[name]
		}
		// An experiment's own names are only ever columns of these tables, where they cannot be Auricle's.
		if c, ok := own[name]; ok && (table == "ratings" || table == "sessions" || table == "wide" || !known) {
			columns[i] = c
		} else {
			columns[i] = column(name, about)
		}
	}
	return columns
}

func column(name, meaning string) sheet.Column {
	if about, ok := strings.CutPrefix(meaning, "#"); ok {
		return sheet.Column{Name: name, Kind: sheet.Number, About: about}
	}
	if about, ok := strings.CutPrefix(meaning, "?"); ok {
		return sheet.Column{Name: name, Kind: sheet.Boolean, About: about}
	}
	return sheet.Column{Name: name, Kind: sheet.Text, About: meaning}
}

// describeOwnColumns adds an experiment's factors, questions and checks.
func describeOwnColumns(own map[string]sheet.Column, study *publish.Study) {
	for _, name := range study.Factors() {
		own[name] = column(name, "The condition's level of this factor.")
	}
	for _, step := range study.Steps() {
		responder, ok := step.Step.(trial.Responder)
		if !ok {
			continue
		}
		for _, r := range responder.Responses(trial.Page{}, trial.Answer{}) {
			own[r.Name] = column(r.Name, "The outcome of the "+step.Kind+" step.")
		}
		if step.Kind == "questionnaire" {
			for _, q := range study.View(trial.Page{Step: step.ID}).Questions {
				own[q.ID] = questionColumn(q)
			}
		}
	}
}

func questionColumn(q trial.Question) sheet.Column {
	c := sheet.Column{Name: q.ID, Kind: sheet.Text, About: "The answer to “" + q.Prompt + "”"}
	if q.Input == trial.Number || q.Input == trial.Choice {
		c.Kind = sheet.Number
	}
	var options []string
	for _, o := range q.Options {
		if n, err := strconv.Atoi(o.Value); err != nil || strconv.Itoa(n) != o.Value {
			c.Kind = sheet.Text
		}
		if o.Label != o.Value {
			o.Value += " = " + o.Label
		}
		options = append(options, o.Value)
	}
	if options != nil {
		c.About += ": " + strings.Join(options, "; ")
	}
	c.About += "."
	return c
}

// scoreMeanings says what a score is in each method.
var scoreMeanings = map[string]string{
	"mushra":          "0 to 100",
	"bs1116":          "the sound's grade minus the hidden reference's, -4 to 4",
	"acr":             "1 (bad) to 5 (excellent)",
	"dcr":             "1 (very annoying) to 5 (inaudible)",
	"ccr":             "-3 to 3, the processed sound against the reference",
	"scales":          "the value on the scale that attribute names",
	"ranking":         "the rank, 1 best",
	"abx":             "1 right, 0 wrong",
	"triangle":        "1 right, 0 wrong",
	"which_reference": "1 right, 0 wrong",
	"pairwise":        "1 if condition won, 0 if versus did, 0.5 for a tie",
	"real_or_virtual": "for choice, 1 if the virtual sound or both were called real; for similarity and position, 0 to 10",
	"tagging":         "0 or 1 for q1 and q4, 1 to 5 for q2 and q3",
}

// codebook is a table of the columns of other tables.
func codebook(sheets ...sheet.Sheet) sheet.Sheet {
	columns := []sheet.Column{column("table", ""), column("column", ""), column("type", ""), column("meaning", "")}
	return sheet.Sheet{Name: "codebook", Columns: columns, Rows: func(emit sheet.Emit) error {
		for _, s := range sheets {
			for _, c := range s.Columns {
				if err := emit([]string{s.Name, c.Name, string(c.Kind), c.About}); err != nil {
					return err
				}
			}
		}
		return nil
	}}
}
