package trial

import (
	"cmp"
	"slices"
)

// wording is what the trials of one material say in place of their step's title and instructions.
type wording struct {
	Material     string `key:"true"`
	Title        string `json:"title" doc:"The heading of this material's trials."`
	Instructions string `json:"instructions" short:"true" doc:"Markdown shown on this material's trials, in place of the step's instructions."`
}

// wording returns a material's own title, if it has one, and its instructions or else the step's.
func (b *Block) wording(material string) (title, instructions string) {
	if i := slices.IndexFunc(b.PerMaterial, func(w wording) bool { return w.Material == material }); i >= 0 {
		return b.PerMaterial[i].Title, cmp.Or(b.PerMaterial[i].Instructions, b.Instructions)
	}
	return "", b.Instructions
}
