package adaptive

// branch is one source's w1 or w2, with its input and its filtered reference.
type branch struct {
	filter
	input    history // x for w1, h_ext∗x for w2
	whitened history
	queued   []float64 // reference samples that have been heard, but not yet adapted to
}

// bank holds w1, or w2, for every source. They share one normalisation, which makes the
// multichannel algorithm.
type bank struct {
	branches []*branch
	epsilon  float64
	// energyPerPower is the references' energy for white input and a target of unit power.
	energyPerPower float64
}

// play takes sample n of each input, and returns the sum of the outputs.
func (b *bank) play(inputs [][]float64, n int) float64 {
	u := 0.0
	for i, branch := range b.branches {
		branch.input.push(inputs[i][n])
		u += branch.apply(&branch.input)
	}
	return u
}

// playBlock takes len(out) samples of each input, and adds the outputs to out.
func (b *bank) playBlock(out []float64, inputs [][]float64) {
	for i, branch := range b.branches {
		for _, x := range inputs[i][:len(out)] {
			branch.input.push(x)
		}
		branch.applyBlock(out, &branch.input)
	}
}

// predict returns what the current weights would have brought to the ear.
func (b *bank) predict() float64 {
	y := 0.0
	for _, branch := range b.branches {
		y += branch.apply(&branch.reference)
	}
	return y
}

// update takes a step of step/(‖reference‖² + ε), in which the references count as at least
// those of a target with the power floor.
func (b *bank) update(step, floor float64) {
	energy := b.epsilon + floor*b.energyPerPower
	for _, branch := range b.branches {
		energy += branch.energy
	}
	gain := step / energy
	for _, branch := range b.branches {
		branch.update(gain)
	}
}
