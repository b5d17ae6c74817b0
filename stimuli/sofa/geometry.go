package sofa

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"auricle/stimuli/sofa/internal/hdf5"
)

// SOFA's axes: x points ahead, y to the left and z up.
var ahead, left, up = r3.Vec{X: 1}, r3.Vec{Y: 1}, r3.Vec{Z: 1}

// tiny is a length, in metres, that is rounding error.
const tiny = 1e-9

func degrees(radians float64) float64 { return radians * 180 / math.Pi }

func unitVector(azimuthDeg, elevationDeg float64) r3.Vec {
	sinAz, cosAz := math.Sincos(math.Mod(azimuthDeg, 360) * math.Pi / 180)
	sinEl, cosEl := math.Sincos(elevationDeg * math.Pi / 180)
	return r3.Vec{X: cosEl * cosAz, Y: cosEl * sinAz, Z: sinEl}
}

// vectors gives a position or direction, in Cartesian metres, for a measurement and an emitter.
type vectors func(measurement, emitter int) r3.Vec

func fixed(v r3.Vec) vectors { return func(int, int) r3.Vec { return v } }

// geometryReader reads the variables that place things, and keeps the first error.
type geometryReader struct {
	h     *hdf5.File
	r     responses
	types map[string]string // each variable's Type attribute
	err   error
}

func (g *geometryReader) read(name, defaultType string, absent r3.Vec) vectors {
	v, err := readVariable(g.h, name)
	if g.err = cmp.Or(g.err, err); g.err != nil || len(v.Values) == 0 {
		return fixed(absent)
	}
	measurementStep, emitterStep, axisStep := g.steps(name, v)
	if strings.HasSuffix(name, "Up") && alwaysZ(v.Values) {
		// Up shares View's type, but writers leave this default in place beside a spherical View.
		return fixed(absent)
	}
	g.types[name] = cmp.Or(strings.ToLower(strings.TrimSpace(v.attributes["Type"])), typeOfUnits(v), defaultType)
	toCartesian := g.converter(name, v)
	if g.err != nil {
		return fixed(absent)
	}
	return func(measurement, emitter int) r3.Vec {
		x := v.Values[measurement*measurementStep+emitter*emitterStep:]
		return toCartesian(x[0], x[axisStep], x[2*axisStep])
	}
}

// steps finds the way through a variable of shape [M C] or, for emitters, [E C M].
func (g *geometryReader) steps(name string, v variable) (measurement, emitter, axis int) {
	if len(v.Shape) == 1 {
		v.Shape = []int{1, v.Shape[0]}
	}
	if name == "EmitterPosition" {
		if s, ok := v.strides(g.r.emitters, 3, g.r.measurements); ok && s[1] > 0 {
			return s[2], s[0], s[1]
		}
	} else if s, ok := v.strides(g.r.measurements, 3); ok && s[1] > 0 {
		return s[0], 0, s[1]
	}
	g.err = fmt.Errorf("%s has shape %v, which does not fit %d measurements in three dimensions", name, v.Shape, g.r.measurements)
	return 0, 0, 0
}

// typeOfUnits stands in for a missing Type attribute.
func typeOfUnits(v variable) string {
	if units := strings.ToLower(v.attributes["Units"]); strings.HasPrefix(units, "deg") || strings.HasPrefix(units, "rad") {
		return "spherical"
	}
	return ""
}

func (g *geometryReader) converter(name string, v variable) func(a, b, c float64) r3.Vec {
	switch kind := g.types[name]; kind {
	case "cartesian":
		return func(x, y, z float64) r3.Vec { return r3.Vec{X: x, Y: y, Z: z} }
	case "spherical":
		toDegrees := 1.0
		if strings.HasPrefix(strings.ToLower(v.attributes["Units"]), "rad") {
			toDegrees = degrees(1)
		}
		// Some files give only angles, and leave every radius at 0.
		anglesOnly := name != "EmitterPosition" && name != "ListenerPosition" && hasOnlyAngles(v.Values)
		return func(azimuth, elevation, radius float64) r3.Vec {
			if anglesOnly {
				radius = 1
			}
			return r3.Scale(radius, unitVector(azimuth*toDegrees, elevation*toDegrees))
		}
	default:
		g.err = problem{fmt.Sprintf("%s has coordinates of type %q, which is not supported", name, kind),
			"export it with spherical or Cartesian positions"}
		return nil
	}
}

func alwaysZ(triples []float64) bool {
	for triple := range slices.Chunk(triples, 3) {
		if !slices.Equal(triple, []float64{0, 0, 1}) {
			return false
		}
	}
	return true
}

func hasOnlyAngles(triples []float64) (angles bool) {
	for i, x := range triples {
		if x != 0 && i%3 == 2 {
			return false
		}
		angles = angles || x != 0
	}
	return angles
}

// pose is where the listener or the source is, and which way it faces.
type pose struct{ position, view, up vectors }

func (g *geometryReader) pose(who, positionType string) pose {
	return pose{
		position: g.read(who+"Position", positionType, r3.Vec{}),
		view:     g.read(who+"View", "cartesian", ahead),
		up:       g.read(who+"Up", cmp.Or(g.types[who+"View"], "cartesian"), up),
	}
}

// axes returns the pose's own ahead, left and up for a measurement.
func (p pose) axes(measurement int) (x, y, z r3.Vec) {
	if x = p.view(measurement, 0); r3.Norm(x) < tiny {
		x = ahead
	}
	x = r3.Unit(x)
	// An Up that is zero, or parallel to View, says nothing: the head is then upright.
	for _, y = range []r3.Vec{r3.Cross(p.up(measurement, 0), x), r3.Cross(up, x), left} {
		if r3.Norm(y) > tiny {
			break
		}
	}
	y = r3.Unit(y)
	return x, y, r3.Cross(x, y)
}

// readGeometry lists the measurements. An emitter is placed in the source's frame, and the
// result is then seen from the listener's:
//
//	p = Lᵀ (source + S·emitter − listener)
//
// where the columns of L and S are the listener's and the source's axes.
func (f *File) readGeometry(h *hdf5.File) error {
	g := geometryReader{h: h, r: f.responses, types: map[string]string{}}
	listener := pose{fixed(r3.Vec{}), fixed(ahead), fixed(up)}
	source, emitter := listener, fixed(r3.Vec{})
	switch {
	case f.Convention == "SimpleHeadphoneIR": // its source is worn, wherever the file puts it
	case g.r.perEmitter:
		listener, source = g.pose("Listener", "cartesian"), g.pose("Source", "spherical")
		emitter = g.read("EmitterPosition", "cartesian", r3.Vec{})
	default:
		listener, source.position = g.pose("Listener", "cartesian"), g.read("SourcePosition", "spherical", r3.Vec{})
	}
	if g.err != nil {
		return g.err
	}
	for m := range g.r.measurements {
		sx, sy, sz := source.axes(m)
		lx, ly, lz := listener.axes(m)
		centre := r3.Sub(source.position(m, 0), listener.position(m, 0))
		for e := range g.r.emitters {
			local := emitter(m, e)
			p := r3.Add(r3.Add(centre, r3.Scale(local.X, sx)), r3.Add(r3.Scale(local.Y, sy), r3.Scale(local.Z, sz)))
			found := measurementAt(r3.Vec{X: r3.Dot(p, lx), Y: r3.Dot(p, ly), Z: r3.Dot(p, lz)})
			found.Index, found.Emitter = m, e
			f.Measurements = append(f.Measurements, found)
			f.Directional = f.Directional || found.DistanceM > 0
		}
	}
	return nil
}

func measurementAt(p r3.Vec) Measurement {
	if r3.Norm(p) < tiny {
		return Measurement{}
	}
	// Rounding lets a stored 30° come back as 30°, after its trip through Cartesian coordinates.
	// Adding 0 turns −0 into 0.
	tidy := func(x float64) float64 { return math.Round(x*1e9)/1e9 + 0 }
	return Measurement{
		AzimuthDeg:   math.Mod(tidy(degrees(math.Atan2(p.Y, p.X))+360), 360),
		ElevationDeg: tidy(degrees(math.Atan2(p.Z, math.Hypot(p.X, p.Y)))),
		DistanceM:    tidy(r3.Norm(p)),
	}
}
