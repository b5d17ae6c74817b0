// Package wfs renders sources by wave field synthesis (WFS) over a horizontal loudspeaker
// array, part of which may be virtual and played over an open headset.
//
// [Drive] gives each loudspeaker's filter. [Design] adds the headphone's filters, which make
// up for the headset's isolation and stand in for the virtual loudspeakers. A [Renderer]
// runs the result block by block.
//
// Reference: Ranjan and Gan, "A hybrid speaker array-headphone system for immersive 3D audio
// reproduction".
package wfs

import (
	"fmt"
	"math"
	"slices"
)

const (
	speedOfSound = 343 // m/s
	maxDistanceM = 100
	// nearestM is how close a source may come to a loudspeaker, or either to the listener.
	nearestM = 0.05

	paperSpacingM = 0.09
)

// Point is a position in the plane of the ears. The listener is at the origin.
type Point struct {
	FrontM, LeftM float64
}

// Polar returns the point in a direction, counter-clockwise from the front.
func Polar(azimuthDeg, distanceM float64) Point {
	sin, cos := math.Sincos(azimuthDeg * math.Pi / 180)
	return Point{distanceM * cos, distanceM * sin}
}

// AzimuthDeg is the point's direction, from −180 to 180; 90 is on the left.
func (p Point) AzimuthDeg() float64 { return math.Atan2(p.LeftM, p.FrontM) * 180 / math.Pi }

// DistanceM is the point's distance from the listener.
func (p Point) DistanceM() float64 { return math.Hypot(p.FrontM, p.LeftM) }

func (p Point) minus(q Point) Point     { return Point{p.FrontM - q.FrontM, p.LeftM - q.LeftM} }
func (p Point) dot(q Point) float64     { return p.FrontM*q.FrontM + p.LeftM*q.LeftM }
func (p Point) turned(by float64) Point { return Polar(p.AzimuthDeg()+by, p.DistanceM()) }

func (p Point) check(name string) error {
	if d := p.DistanceM(); !(d >= nearestM && d <= maxDistanceM) {
		return fmt.Errorf("%s is %g m from the listener\n  fix: place it from %g to %d m away", name, d, nearestM, maxDistanceM)
	}
	return nil
}

// Loudspeaker is one element of an array.
type Loudspeaker struct {
	Position Point
	// FacingDeg is the direction in which it radiates, at right angles to the array there.
	// A loudspeaker straight ahead faces 180.
	FacingDeg float64
	// SpacingM is the length of array that it stands for. Zero means the distance to the
	// nearest other loudspeaker.
	SpacingM float64
	// Virtual loudspeakers do not exist: the headphone plays them.
	Virtual bool
}

// Array lists loudspeakers in their order along a convex line or ring, which may have gaps.
type Array []Loudspeaker

// Line returns a straight array across the front, from right to left.
func Line(count int, spacingM, distanceM float64) Array {
	var a Array
	for i := range count {
		a = append(a, Loudspeaker{Position: Point{distanceM, (float64(i) - float64(count-1)/2) * spacingM}, FacingDeg: 180, SpacingM: spacingM})
	}
	return a
}

// Frontal returns the paper's 16 loudspeakers from right to left: eight across the front, and
// a wing of four at 45° on either side. The paper gives no dimensions. Here they are 9 cm apart
// and 0.87 m away, the distance at which four such arrays close into a regular octagon.
func Frontal() Array {
	side := Line(8, paperSpacingM, 4*paperSpacingM/math.Tan(math.Pi/8))
	return slices.Concat(side[4:].turned(-45, false), side, side[:4].turned(45, false))
}

// Enclosure returns the paper's hybrid system: [Frontal], then virtual copies of it on the
// left, behind and on the right.
func Enclosure() Array {
	front := Frontal()
	return slices.Concat(front, front.turned(90, true), front.turned(180, true), front.turned(270, true))
}

// Physical returns the loudspeakers that are not virtual.
func (a Array) Physical() Array {
	return slices.DeleteFunc(slices.Clone(a), func(l Loudspeaker) bool { return l.Virtual })
}

// turned returns a copy rotated about the listener.
func (a Array) turned(byDeg float64, virtual bool) Array {
	var copied Array
	for _, l := range a {
		copied = append(copied, Loudspeaker{l.Position.turned(byDeg), math.Mod(l.FacingDeg+byDeg, 360), l.SpacingM, virtual})
	}
	return copied
}

// resolve checks the array, and returns a copy with every spacing filled in.
func (a Array) resolve() (Array, error) {
	if len(a) < 2 {
		return nil, fmt.Errorf("the array has %d loudspeaker(s)\n  fix: give it at least two", len(a))
	}
	a = slices.Clone(a)
	for i, l := range a {
		name := fmt.Sprintf("loudspeaker %d", i+1)
		if err := l.Position.check(name); err != nil {
			return nil, err
		}
		if !(l.Position.dot(Polar(l.FacingDeg, 1)) < 0) {
			return nil, fmt.Errorf("%s faces %g°, away from the listener\n  fix: turn it inwards; one straight ahead faces 180°", name, l.FacingDeg)
		}
		if !(l.SpacingM >= 0 && l.SpacingM <= maxDistanceM) {
			return nil, fmt.Errorf("%s has a spacing of %g m\n  fix: give the distance between loudspeakers, or leave it out", name, l.SpacingM)
		}
	}
	for i, l := range a {
		nearest := math.Inf(1)
		for j, other := range a {
			if gap := l.Position.minus(other.Position).DistanceM(); j != i {
				if gap < 1e-4 {
					return nil, fmt.Errorf("loudspeakers %d and %d are in the same place\n  fix: remove or move one", i+1, j+1)
				}
				nearest = min(nearest, gap)
			}
		}
		if l.SpacingM == 0 {
			a[i].SpacingM = nearest
		}
	}
	return a, nil
}

// runs splits ascending loudspeaker numbers into unbroken stretches of the array. On a ring,
// a stretch may pass from the last loudspeaker to the first.
func (a Array) runs(active []int) [][]int {
	adjacent := func(i, j int) bool {
		return (i+1)%len(a) == j && a[i].Position.minus(a[j].Position).DistanceM() < 1.25*(a[i].SpacingM+a[j].SpacingM)
	}
	var runs [][]int
	for n, i := range active {
		if n == 0 || !adjacent(active[n-1], i) {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], i)
	}
	if last := len(runs) - 1; last > 0 && adjacent(active[len(active)-1], active[0]) {
		runs[0], runs = append(runs[last], runs[0]...), runs[:last]
	}
	return runs
}
