package simulate

import (
	"hash/maphash"
	"math"
	"sync"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

// hearing turns audio files into patterns, each file once for all listeners.
type hearing struct{ patterns sync.Map }

var fileSeed = maphash.MakeSeed()

func (h *hearing) pattern(file []byte) (*pattern, error) {
	analyse, _ := h.patterns.LoadOrStore(maphash.Bytes(fileSeed, file), sync.OnceValues(func() (*pattern, error) {
		signal, err := audiofile.Decode("a sound from the server", file)
		if err != nil {
			return nil, err
		}
		return newPattern(signal), nil
	}))
	return analyse.(func() (*pattern, error))()
}

// Half-octave bands from 100 Hz to 18 kHz, in frames of about 0.2 s.
const (
	bands      = 15
	lowestHz   = 100
	frameS     = 0.17
	rangeDB    = 55 // below a sound's strongest cell, nothing is heard
	silentCell = 1e-12
)

// pattern is a sound's level in each time frame, ear and band, in decibels.
type pattern struct {
	frames [][2][bands]float64
	peakDB float64
}

func newPattern(s audio.Signal) *pattern {
	size := dsp.NextPowerOfTwo(int(frameS * float64(s.RateHz)))
	fft, window := dsp.NewRealFFT(size), dsp.Hann(size)
	spectrum := dsp.Spectrum{RateHz: s.RateHz, Size: size, Bins: make([]complex128, size/2+1)}
	p := &pattern{peakDB: dsp.PowerDB(silentCell)}
	block := make([]float64, size)
	for start := 0; start < s.Frames(); start += size {
		var frame [2][bands]float64
		for side := range frame {
			n := copy(block, s.Channels[side%len(s.Channels)][start:])
			for i := range n {
				block[i] *= window[i]
			}
			fft.Forward(spectrum.Bins, block[:n])
			for band := range bands {
				first, end := spectrum.Band(lowestHz*math.Exp2(float64(band)/2), lowestHz*math.Exp2(float64(band+1)/2))
				power := silentCell
				for _, bin := range spectrum.Bins[first:max(first, end)] {
					power += real(bin)*real(bin) + imag(bin)*imag(bin)
				}
				frame[side][band] = dsp.PowerDB(power)
				p.peakDB = max(p.peakDB, frame[side][band])
			}
		}
		p.frames = append(p.frames, frame)
	}
	return p
}

func (p *pattern) level(frame, side, band int, floorDB float64) float64 {
	if frame >= len(p.frames) {
		return floorDB
	}
	return max(p.frames[frame][side][band], floorDB)
}

// distanceDB is the mean difference in level over the cells in which either sound can be heard.
func (p *pattern) distanceDB(q *pattern) float64 {
	floorDB := max(p.peakDB, q.peakDB) - rangeDB
	sum, cells := 0.0, 0
	for frame := range max(len(p.frames), len(q.frames)) {
		for cell := range 2 * bands {
			a, b := p.level(frame, cell/bands, cell%bands, floorDB), q.level(frame, cell/bands, cell%bands, floorDB)
			if a > floorDB || b > floorDB {
				sum, cells = sum+math.Abs(a-b), cells+1
			}
		}
	}
	return sum / float64(max(cells, 1))
}

// clarity judges a sound alone, by its bandwidth: 0 with half of the bands or fewer, 1 with all.
func (p *pattern) clarity() float64 {
	floorDB := p.peakDB - rangeDB
	present := 0.0
	for band := range bands {
		strongest := floorDB
		for _, frame := range p.frames {
			strongest = max(strongest, frame[0][band], frame[1][band])
		}
		present += min((strongest-floorDB)/20, 1)
	}
	return max(2*present/bands-1, 0)
}
