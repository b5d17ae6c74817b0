package mlp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// Example is an input with its class.
type Example struct {
	Input []float32
	Class int
}

// Recipe says how to train.
type Recipe struct {
	Widths    []int   // of the input, each hidden layer and the output
	Rate      float64 // Adam's learning rate
	Anneal    bool    // lowers the rate along half a cosine, to zero after MaxEpochs
	Dropout   float32 // after the last hidden layer
	Batch     int
	MaxEpochs int
	Patience  int // epochs without a rise in validation accuracy before training stops
	// Progress is called after each epoch, counted from 1, with the validation accuracy from 0 to 1.
	Progress func(epoch int, accuracy float64)
}

// Train returns the network of the epoch that did best on the validation examples: by accuracy,
// then by cross-entropy. It shuffles training in place. Its only error is the context's.
func Train(ctx context.Context, r Recipe, training, validation []Example, random *rand.Rand) (Network, error) {
	l := newLearner(r.Widths, r.Batch, random)
	var best Network
	bestRight, bestLoss, lastRise, step := -1, 0.0, 0, 0
	steps := r.MaxEpochs * padded(len(training), r.Batch) / r.Batch
	for epoch := 1; epoch <= r.MaxEpochs && epoch <= lastRise+r.Patience; epoch++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		random.Shuffle(len(training), func(i, j int) { training[i], training[j] = training[j], training[i] })
		for batch := range slices.Chunk(training, r.Batch) {
			rate := r.Rate
			if r.Anneal {
				rate *= (1 + math.Cos(math.Pi*float64(step)/float64(steps))) / 2
			}
			step++
			l.learn(batch, r.Dropout, newAdamStep(rate, step))
		}
		loss, right := l.score(validation)
		if right > bestRight {
			lastRise = epoch
		}
		if right > bestRight || right == bestRight && loss < bestLoss {
			best, bestRight, bestLoss = l.network(), right, loss
		}
		r.Progress(epoch, float64(right)/float64(len(validation)))
	}
	return best, nil
}

func (l *learner) learn(batch []Example, dropout float32, step adamStep) {
	l.forward(batch, dropout)
	l.backward(dropout)
	for _, d := range l.layers {
		adam(d.w, d.gradient, d.m, d.v, &step)
	}
}

func (l *learner) score(examples []Example) (loss float64, right int) {
	for batch := range slices.Chunk(examples, l.rows) {
		batchLoss, batchRight := l.forward(batch, 0)
		loss, right = loss+batchLoss, right+batchRight
	}
	return loss, right
}
