// Package mlp is a small fully connected classifier: ReLU layers under a softmax,
// trained by Adam with dropout and early stopping.
package mlp

import (
	"errors"
	"fmt"
	"slices"
)

// Layer computes y[j] = Biases[j] + Σ x[i]·Weights[i·len(Biases)+j].
type Layer struct {
	Weights []float32 `json:"weights"`
	Biases  []float32 `json:"biases"`
}

// Network is a list of layers, with a ReLU after each but the last.
type Network []Layer

// Check reports whether the layers fit together, from inputs values to classes scores.
func (n Network) Check(inputs, classes int) error {
	if len(n) == 0 {
		return errors.New("the network has no layers")
	}
	width := inputs
	for i, layer := range n {
		if len(layer.Biases) == 0 || len(layer.Weights) != width*len(layer.Biases) {
			return fmt.Errorf("layer %d has %d weights for %d inputs and %d outputs",
				i+1, len(layer.Weights), width, len(layer.Biases))
		}
		width = len(layer.Biases)
	}
	if width != classes {
		return fmt.Errorf("the network has %d outputs for %d classes", width, classes)
	}
	return nil
}

// Classifier runs a network without allocating. It is not safe for concurrent use.
type Classifier struct {
	network Network
	outputs [][]float32
}

// NewClassifier prepares to run a network that has passed Check.
func NewClassifier(n Network) *Classifier {
	c := &Classifier{network: n}
	for _, layer := range n {
		c.outputs = append(c.outputs, make([]float32, len(layer.Biases)))
	}
	return c
}

// Classify returns the class with the highest score.
func (c *Classifier) Classify(x []float32) int {
	for l, layer := range c.network {
		y := c.outputs[l]
		copy(y, layer.Biases)
		for i, xi := range x {
			if l > 0 && xi <= 0 { // the previous layer's ReLU
				continue
			}
			for j, w := range layer.Weights[i*len(y):][:len(y)] {
				y[j] += xi * w
			}
		}
		x = y
	}
	return argmax(x)
}

func argmax(x []float32) int { return max(0, slices.Index(x, slices.Max(x))) }
