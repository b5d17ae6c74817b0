package dsp

import (
	"fmt"
	"math"
	"math/cmplx"
)

const maxButterworthOrder = 32

// ButterworthLowPass designs a low-pass by the bilinear transform, 3 dB down at cutoffHz:
//
//	|H|² = 1 / (1 + (t/c)^(2·order)),  t = tan(π·f/rate), c the same at the cut-off
func ButterworthLowPass(order int, cutoffHz float64, rateHz int) (SOS, error) {
	return butterworth(order, cutoffHz, rateHz, false)
}

// ButterworthHighPass is like ButterworthLowPass, with c/t in place of t/c.
func ButterworthHighPass(order int, cutoffHz float64, rateHz int) (SOS, error) {
	return butterworth(order, cutoffHz, rateHz, true)
}

func butterworth(order int, cutoffHz float64, rateHz int, highPass bool) (SOS, error) {
	if err := checkButterworth(order, rateHz, cutoffHz); err != nil {
		return nil, err
	}
	c := prewarp(cutoffHz, rateHz)
	first, second := [3]float64{c, 0, 0}, [3]float64{c * c, 0, 0}
	if highPass {
		first, second = [3]float64{0, 1, 0}, [3]float64{0, 0, 1}
	}
	var sections SOS
	if order%2 == 1 {
		sections = append(sections, Biquad{B0: (first[0] + first[1]) / (c + 1), B1: (first[0] - first[1]) / (c + 1), A1: (c - 1) / (c + 1)})
	}
	for _, pole := range butterworthPoles(order) {
		sections = append(sections, bilinear(second, [3]float64{c * c, -2 * c * real(pole), 1}))
	}
	return sections, nil
}

// ButterworthBandPass designs a band-pass with 2·order poles, 3 dB down at both edges:
//
//	|H|² = 1 / (1 + ((t² − ab) / (t·(b − a)))^(2·order))
//
// where t = tan(π·f/rate), and a and b are the same at the edges.
func ButterworthBandPass(order int, lowHz, highHz float64, rateHz int) (SOS, error) {
	if err := checkButterworth(order, rateHz, lowHz, highHz); err != nil {
		return nil, err
	}
	if lowHz >= highHz {
		return nil, fmt.Errorf("the band from %g to %g Hz is empty\n  fix: put the lower edge below the upper one", lowHz, highHz)
	}
	a, b := prewarp(lowHz, rateHz), prewarp(highHz, rateHz)
	numerator := [3]float64{0, b - a, 0}
	var sections SOS
	if order%2 == 1 {
		sections = append(sections, bilinear(numerator, [3]float64{a * b, b - a, 1}))
	}
	for _, pole := range butterworthPoles(order) {
		// Each low-pass pole p becomes the two roots of s² − p·(b−a)·s + ab.
		mean := pole * complex((b-a)/2, 0)
		spread := cmplx.Sqrt(mean*mean - complex(a*b, 0))
		for _, s := range [2]complex128{mean + spread, mean - spread} {
			sections = append(sections, bilinear(numerator, [3]float64{real(s * cmplx.Conj(s)), -2 * real(s), 1}))
		}
	}
	return sections, nil
}

func checkButterworth(order, rateHz int, edgesHz ...float64) error {
	if order < 1 || order > maxButterworthOrder {
		return fmt.Errorf("a filter of order %d cannot be made\n  fix: use an order from 1 to %d", order, maxButterworthOrder)
	}
	for _, hz := range edgesHz {
		if nyquist := float64(rateHz) / 2; !(hz > 0 && hz < nyquist) {
			return fmt.Errorf("a filter edge at %g Hz is impossible at a sample rate of %d Hz\n  fix: use a frequency above 0 and below %g Hz", hz, rateHz, nyquist)
		}
	}
	return nil
}

// butterworthPoles returns one of each conjugate pair of the unit low-pass, the most damped first.
func butterworthPoles(order int) []complex128 {
	var poles []complex128
	for k := order/2 - 1; k >= 0; k-- {
		poles = append(poles, cmplx.Rect(1, math.Pi/2+math.Pi*float64(2*k+1)/float64(2*order)))
	}
	return poles
}

func prewarp(hz float64, rateHz int) float64 { return math.Tan(math.Pi * hz / float64(rateHz)) }

// bilinear substitutes s = (1 − z⁻¹)/(1 + z⁻¹) in (b0 + b1·s + b2·s²)/(a0 + a1·s + a2·s²).
func bilinear(b, a [3]float64) Biquad {
	a0 := a[0] + a[1] + a[2]
	return Biquad{
		B0: (b[0] + b[1] + b[2]) / a0, B1: 2 * (b[0] - b[2]) / a0, B2: (b[0] - b[1] + b[2]) / a0,
		A1: 2 * (a[0] - a[2]) / a0, A2: (a[0] - a[1] + a[2]) / a0,
	}
}
