package experiments

import (
	"auricle/experiments/internal/abx"
	"auricle/experiments/internal/bs1116"
	"auricle/experiments/internal/category"
	"auricle/experiments/internal/checks"
	"auricle/experiments/internal/mushra"
	"auricle/experiments/internal/pages"
	"auricle/experiments/internal/pairwise"
	"auricle/experiments/internal/ranking"
	"auricle/experiments/internal/realvirtual"
	"auricle/experiments/internal/scales"
	"auricle/experiments/internal/tagging"
	"auricle/experiments/trial"
)

type kind struct {
	name, doc string
	defaults  func() trial.Step
}

// kinds is the one list of what a flow can hold.
var kinds = []kind{
	{"mushra", "Rate several sounds at once against a reference (BS.1534).", mushra.New},
	{"abx", "Say whether X is A or B.", abx.New},
	{"triangle", "Pick the odd one out of three sounds.", abx.NewTriangle},
	{"which_reference", "Say which of two sounds is the reference.", abx.NewWhichReference},
	{"pairwise", "Choose the preferred sound of each pair.", pairwise.New},
	{"real_or_virtual", "Say which of two scenes is real, and how alike they are.", realvirtual.New},
	{"tagging", "Judge how well an effect marks a sound as virtual.", tagging.New},
	{"bs1116", "Grade small impairments against a hidden reference (BS.1116).", bs1116.New},
	{"acr", "Rate each sound on its own (P.800 absolute category rating).", category.NewACR},
	{"dcr", "Rate a sound's degradation from its reference (P.800).", category.NewDCR},
	{"ccr", "Rate one sound as better or worse than another (P.800).", category.NewCCR},
	{"ranking", "Put sounds in order.", ranking.New},
	{"scales", "Rate sounds on your own scales.", scales.New},

	{"page", "A page of text.", pages.NewText},
	{"consent", "Ask for consent; declining ends the session.", pages.NewConsent},
	{"volume", "Let the subject set the listening level.", pages.NewVolume},
	{"questionnaire", "Ask questions about the subject.", pages.NewQuestionnaire},
	{"break", "A timed break.", pages.NewBreak},
	{"left_right", "Check that the left and right channels reach the right ears.", checks.NewLeftRight},
	{"huggins", "Check for headphones with the Huggins pitch.", checks.NewHuggins},
	{"antiphase", "Check for headphones with tones in opposite phase.", checks.NewAntiphase},
	{"attention", "Ask a question with a known right answer.", checks.NewAttention},

	{"sequence", "Steps that stay together, in order.", func() trial.Step { return &group{order: trial.Fixed} }},
	{"shuffle", "Steps in a random order for each subject.", func() trial.Step { return &group{order: trial.Random} }},
	{"latin_square", "Steps in a balanced (Williams) order.", func() trial.Step { return &group{order: trial.LatinSquare} }},
	{"groups", "Put each subject in one of several groups, each with its own steps.", func() trial.Step { return &groups{} }},
}

// Simulate answers a page as a simulated listener would, from its view and its audio alone.
func Simulate(v trial.View, ear trial.Ear) map[string]string {
	if k := find(kinds, func(k kind) bool { return k.name == v.Task }); k != nil {
		if listener, ok := k.defaults().(trial.Listener); ok {
			return listener.Simulate(v, ear)
		}
	}
	return nil
}
