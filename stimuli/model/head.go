// Package model gives impulse responses of a modelled head, room, headphone and headset.
//
// They stand in for measurements in examples and tests. They have the main features of
// real responses, at any sample rate, but describe no real person or product.
package model

import (
	"math"
	"math/rand/v2"
	"sync/atomic"

	"auricle/stimuli/dsp"
)

const speedOfSoundMPerS = 343

// ear is the anatomy of one side of a head.
type ear struct {
	side      float64 // +1 on the left, -1 on the right
	radiusM   float64 // of the head
	canalHz   float64 // quarter-wave resonance of the ear canal
	conchaHz  float64 // first resonance of the concha
	notchHz   float64 // first pinna notch for a source straight ahead
	shoulderS float64 // delay of the shoulder's echo for a source overhead
}

// earsOf returns the left and right ear of a head. Head 0 is symmetrical and of average
// size. Any other departs from it in every feature, by at least half of that feature's
// spread, so that no individual happens to sound generic.
func earsOf(head int) [2]ear {
	e := ear{side: 1, radiusM: 0.0875, canalHz: 2800, conchaHz: 4600, notchHz: 7800, shoulderS: 0.9e-3}
	ears := [2]ear{e, e}
	ears[1].side = -1
	if head == 0 {
		return ears
	}
	rng := rand.New(rand.NewPCG(uint64(head), 0x68656164))
	factor := func(spread float64) float64 {
		u := rng.Float64() - 0.5
		return 1 + spread*(u+math.Copysign(0.5, u))
	}
	size, canal, pinna := factor(0.12), factor(0.16), factor(0.2)
	for i := range ears {
		ears[i].radiusM *= size
		ears[i].shoulderS *= size
		ears[i].canalHz *= canal * factor(0.02)
		ears[i].conchaHz *= pinna * factor(0.03)
		ears[i].notchHz *= pinna * factor(0.04)
	}
	return ears
}

// vector has x to the front, y to the left and z up.
type vector [3]float64

func towards(azimuthDeg, elevationDeg float64) vector {
	sinAz, cosAz := math.Sincos(azimuthDeg * math.Pi / 180)
	sinEl, cosEl := math.Sincos(elevationDeg * math.Pi / 180)
	return vector{cosAz * cosEl, sinAz * cosEl, sinEl}
}

// incidence is the angle in radians between the ear's axis and the unit vector u.
func (e ear) incidence(u vector) float64 { return math.Acos(max(-1, min(1, e.side*u[1]))) }

// delayS is the arrival time at the ear, relative to the centre of a sphere of radius a:
//
//	-(a/c)·cos θ on the lit side, (a/c)·(θ - π/2) in the shadow
//
// This is Woodworth's ray model, for the angle of incidence θ.
func (e ear) delayS(u vector) float64 {
	theta := e.incidence(u)
	if theta < math.Pi/2 {
		return -e.radiusM / speedOfSoundMPerS * math.Cos(theta)
	}
	return e.radiusM / speedOfSoundMPerS * (theta - math.Pi/2)
}

// outside is what the head and torso do to sound from u. The head's shadow is Brown and
// Duda's one-pole, one-zero fit to a rigid sphere:
//
//	H = (1 + jαω/2ω₀) / (1 + jω/2ω₀),  ω₀ = c/a,  α = 1.05 + 0.95·cos(θ·180°/150°)
//
// The shoulder adds one echo, which comes later the higher the source is.
func (e ear) outside(u vector) curve {
	alpha := 1.05 + 0.95*math.Cos(e.incidence(u)*180/150)
	cornerHz := speedOfSoundMPerS / e.radiusM / math.Pi
	echoS := e.shoulderS * (0.55 + 0.45*u[2])
	return func(hz float64) float64 {
		echo := 0.2 / (1 + square(hz/2500))
		torso := 1 + echo*echo + 2*echo*math.Cos(2*math.Pi*hz*echoS)
		return shelf(hz, cornerHz, alpha) * torso
	}
}

// resonances are those of the ear canal and concha, which every sound excites alike.
func (e ear) resonances(hz float64) float64 {
	return peak(hz, e.canalHz, 2, 4) * peak(hz, e.conchaHz, 2.5, 2) * peak(hz, 3*e.canalHz, 4, 1.4)
}

// eardrum is the whole path from a distant source at u to the open ear's drum. Two pinna
// notches rise with elevation and fill in overhead; behind the head they lie higher, and
// the pinna shades the treble.
func (e ear) eardrum(u vector) curve {
	outside := e.outside(u)
	behind := (1 - u[0]) / 2
	notchHz := e.notchHz * math.Exp2(0.45*u[2]+0.18*behind+0.06*e.side*u[1])
	depth := dsp.Gain(-15 * (1 - 0.85*square(max(0, u[2]))))
	facing := dsp.Gain(3.5 * u[0])
	shade := dsp.Gain(-5 * behind * behind)
	return func(hz float64) float64 {
		notches := peak(hz, notchHz, 3.5, depth) * peak(hz, 1.6*notchHz, 5, math.Sqrt(depth))
		pinna := notches * peak(hz, 0.9*e.conchaHz, 1.2, facing) * shelf(hz, 5000, shade)
		return outside(hz) * pinna * e.resonances(hz)
	}
}

// diffuse averages a directional response's power over an even spiral of directions.
func diffuse(response func(vector) curve) curve {
	const count, goldenAngleDeg = 96, 137.50776405
	curves := make([]curve, count)
	for i := range curves {
		elevation := math.Asin((2*float64(i)+1)/count - 1)
		u := towards(goldenAngleDeg*float64(i), elevation*180/math.Pi)
		// Each direction is paired with its mirror image, so that neither ear is favoured.
		left, right := response(u), response(vector{u[0], -u[1], u[2]})
		curves[i] = func(hz float64) float64 { return (left(hz) + right(hz)) / 2 }
	}
	return func(hz float64) float64 {
		sum := 0.0
		for _, c := range curves {
			sum += c(hz)
		}
		return sum / count
	}
}

// playback is the curve applied to every signal at an ear, at the designer's frequencies.
// Ordinary headphones supply an
// average ear's diffuse-field response, so it is divided out unless raw pressure is wanted.
func (d designer) playback(rawEardrum bool) curve {
	if rawEardrum {
		return func(float64) float64 { return 1 }
	}
	table := latestPlayback.Load()
	if table == nil || table.designer != d {
		table = &playbackTable{d, d.sample(diffuse(earsOf(0)[0].eardrum))}
		latestPlayback.Store(table)
	}
	binsPerHz := float64(d.size()) / d.rateHz
	return func(hz float64) float64 { return 1 / table.average[int(hz*binsPerHz+0.5)] }
}

type playbackTable struct {
	designer
	average []float64
}

// latestPlayback spares most of an anechoic response's cost, when many are made at one rate.
var latestPlayback atomic.Pointer[playbackTable]
