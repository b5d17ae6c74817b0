package experiments

import (
	"cmp"
	"fmt"
	"slices"

	"auricle/experiments/trial"
	"auricle/stimuli/chain"
)

type loudspeaker struct {
	Name     string       `key:"true"`
	Response chain.Source `json:"response" short:"true" required:"true" doc:"The binaural response from this loudspeaker to the ears, which stands in for it in a browser."`
	Virtual  []Link       `json:"virtual" doc:"The chain with which the headset imitates this loudspeaker. Default: convolution with its response."`
}

type headset struct {
	Response *chain.Source `json:"response" short:"true" doc:"The response from the headset's drivers to the ears, which stands in for the headset in a browser."`
}

type scene struct {
	Name  string `key:"true"`
	Parts []part `inline:"true"`
}

type part struct {
	Material    string  `json:"material" short:"true" doc:"What is played."`
	AtS         float64 `json:"at_s" min:"0" max:"600" doc:"When it starts, in seconds."`
	Loudspeaker string  `json:"loudspeaker" doc:"The loudspeaker that plays it. Default: the headset plays it."`
	Virtual     string  `json:"virtual" doc:"The loudspeaker that the headset imitates while playing it."`
	Chain       []Link  `json:"chain" doc:"Steps applied to the material first."`
}

func (e *Experiment) loudspeaker(name string) *loudspeaker {
	return find(e.Loudspeakers, func(l loudspeaker) bool { return l.Name == name })
}

// checkParts checks a scene. In a condition's scene a part may leave out its material.
func (e *Experiment) checkParts(c *trial.Checker, parts []part, inCondition bool) {
	loudspeakers := namesOf(e.Loudspeakers, func(l loudspeaker) string { return l.Name })
	for i := range parts {
		p := &parts[i]
		if p.Material != "" {
			c.Known("material", &p.Material, c.Materials)
		} else if !inCondition {
			c.Problem(p, "this part of the scene has no material", "add one, as in {material: speech, loudspeaker: front}")
		}
		if p.Loudspeaker != "" && p.Virtual != "" {
			c.Problem(p, fmt.Sprintf("this part is played both by %s and by the headset", p.Loudspeaker), "keep loudspeaker or virtual, or make it two parts")
		}
		for _, name := range []*string{&p.Loudspeaker, &p.Virtual} {
			if *name != "" {
				c.Known("loudspeaker", name, loudspeakers)
			}
		}
	}
}

// parts returns a scene's recipes. Material is played by the parts that name none.
func (e *Experiment) parts(parts []part, material string) []Part {
	var mixed []Part
	for _, p := range parts {
		recipe := e.materialRecipe(cmp.Or(p.Material, material))
		recipe.Chain = slices.Concat(recipe.Chain, e.located(p.Chain))
		out := Part{AtS: p.AtS, Loudspeaker: p.Loudspeaker}
		if l := e.loudspeaker(p.Virtual); l != nil && l.Virtual != nil {
			recipe.Chain = append(recipe.Chain, e.located(l.Virtual)...)
		} else if l != nil {
			recipe.Chain = append(recipe.Chain, e.convolution(&l.Response))
		}
		if l := e.loudspeaker(p.Loudspeaker); l != nil {
			out.ToEars = []Located{e.convolution(&l.Response)}
		} else if e.Headset.Response != nil {
			out.ToEars = []Located{e.convolution(e.Headset.Response)}
		}
		out.Recipe = recipe
		mixed = append(mixed, out)
	}
	return mixed
}

func (e *Experiment) convolution(response *chain.Source) Located {
	return builtIn("convolve", e.line(response), map[string]any{"response": *response})
}
