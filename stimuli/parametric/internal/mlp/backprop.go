package mlp

import (
	"math"
	"math/rand/v2"
	"slices"
)

// dense is a layer in training. Its matrices are padded to whole tiles.
type dense struct {
	inputs, outputs int // as the Network has them
	in, out         int // padded
	// Each holds in×out weights, then out biases.
	w, gradient, m, v []float32
	transposed        []float32 // the weights, out×in
	y, delta          []float32 // one row per example: the output, and the loss's slope before the ReLU
}

// learner runs batches forwards and backwards.
type learner struct {
	layers []*dense
	x      []float32
	rows   int // the batch size, padded
	random *rand.Rand
}

// newLearner draws weights uniformly from ±√(6/(inputs+outputs)), after Glorot and Bengio (2010).
func newLearner(widths []int, batch int, random *rand.Rand) *learner {
	l := &learner{rows: padded(batch, tileRows), random: random}
	for i, outputs := range widths[1:] {
		d := &dense{inputs: widths[i], outputs: outputs}
		d.in, d.out = padded(d.inputs, tileColumns), padded(outputs, tileColumns)
		for _, p := range []*[]float32{&d.w, &d.gradient, &d.m, &d.v, &d.transposed} {
			*p = make([]float32, (d.in+1)*d.out)
		}
		d.y, d.delta = make([]float32, l.rows*d.out), make([]float32, l.rows*d.out)
		limit := float32(math.Sqrt(6 / float64(d.inputs+outputs)))
		for r := range d.inputs {
			for c := range outputs {
				d.w[r*d.out+c] = limit * (2*random.Float32() - 1)
			}
		}
		l.layers = append(l.layers, d)
	}
	l.x = make([]float32, l.rows*l.layers[0].in)
	return l
}

// forward returns the batch's summed cross-entropy and how many examples it classed rightly,
// and leaves the slope of the mean cross-entropy in the last layer. The share dropout of the
// last hidden layer's outputs is set to zero, and the others are raised to make up for them.
func (l *learner) forward(batch []Example, dropout float32) (loss float64, right int) {
	for r, example := range batch {
		copy(l.x[r*l.layers[0].in:], example.Input)
	}
	x, last := l.x, len(l.layers)-1
	for i, d := range l.layers {
		multiply(d.y, strided{x, d.in, 1}, d.w, l.rows, d.out, d.inputs)
		d.activate(len(batch), i < last)
		if i == last-1 && dropout > 0 {
			l.drop(d.y[:len(batch)*d.out], dropout)
		}
		x = d.y
	}
	top := l.layers[last]
	clear(top.delta)
	for r, example := range batch {
		scores := top.y[r*top.out:][:top.outputs]
		if argmax(scores) == example.Class {
			right++
		}
		loss += crossEntropy(top.delta[r*top.out:], scores, example.Class, 1/float32(len(batch)))
	}
	return loss, right
}

// activate adds the biases, and applies the ReLU if the layer is hidden.
func (d *dense) activate(rows int, hidden bool) {
	biases := d.w[d.in*d.out:]
	for r := range rows {
		y := d.y[r*d.out:][:len(biases)]
		for j, b := range biases {
			bits := math.Float32bits(y[j] + b)
			if hidden { // by masking, since a branch on the sign cannot be predicted
				bits &^= uint32(int32(bits) >> 31)
			}
			y[j] = math.Float32frombits(bits)
		}
	}
}

// drop spends eight random bits on each value. len(y) is a multiple of eight.
func (l *learner) drop(y []float32, share float32) {
	gains, threshold := [2]float32{1 / (1 - share), 0}, uint64(256*share)
	for i := 0; i < len(y); i += 8 {
		bits := l.random.Uint64()
		for j := range 8 {
			y[i+j] *= gains[(bits&255-threshold)>>63]
			bits >>= 8
		}
	}
}

// crossEntropy returns −ln softmax(scores)[class], and sets slope to its gradient times weight.
func crossEntropy(slope, scores []float32, class int, weight float32) float64 {
	const lowest = -25 // keeps the slopes clear of subnormal numbers
	top, sum := slices.Max(scores), float32(0)
	for j, s := range scores {
		slope[j] = float32(math.Exp(float64(max(s-top, lowest))))
		sum += slope[j]
	}
	for j := range scores {
		slope[j] *= weight / sum
	}
	slope[class] -= weight
	return math.Log(float64(sum)) - float64(scores[class]-top)
}

// backward fills in every layer's gradient for the batch that forward has just run.
func (l *learner) backward(dropout float32) {
	gain := 1 / (1 - dropout)
	for i, d := range slices.Backward(l.layers) {
		x := l.x
		if i > 0 {
			x = l.layers[i-1].y
			d.propagate(l.layers[i-1], l.rows, gain)
			gain = 1
		}
		multiply(d.gradient, strided{x, 1, d.in}, d.delta, d.in, d.out, l.rows)
		biases := d.gradient[d.in*d.out:]
		clear(biases)
		for row := range slices.Chunk(d.delta, d.out) {
			for j, delta := range row {
				biases[j] += delta
			}
		}
	}
}

// propagate passes the slope down to the layer below, through its ReLU and its dropout gain.
func (d *dense) propagate(below *dense, rows int, gain float32) {
	for c := range d.outputs {
		column := d.transposed[c*d.in:][:d.inputs]
		for r := range column {
			column[r] = gain * d.w[r*d.out+c]
		}
	}
	multiply(below.delta, strided{d.delta, d.out, 1}, d.transposed, rows, d.in, d.outputs)
	for j, y := range below.y {
		active := uint32(-int32(math.Float32bits(y)) >> 31) // all ones if y > 0
		below.delta[j] = math.Float32frombits(math.Float32bits(below.delta[j]) & active)
	}
}

// network copies the weights out, without their padding.
func (l *learner) network() Network {
	n := make(Network, len(l.layers))
	for i, d := range l.layers {
		for r := range d.inputs {
			n[i].Weights = append(n[i].Weights, d.w[r*d.out:][:d.outputs]...)
		}
		n[i].Biases = slices.Clone(d.w[d.in*d.out:][:d.outputs])
	}
	return n
}
