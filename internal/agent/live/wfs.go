package live

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
	"auricle/stimuli/parametric"
	"auricle/stimuli/wfs"
)

const speedOfSoundMS = 343

func isLevel(l rig.Loudspeaker) bool { return math.Abs(l.ElevationDeg) <= 10 }

func signed(azimuthDeg float64) float64 { return math.Remainder(azimuthDeg, 360) }

// directions returns the responses round the head at one place, such as protocol.Open: a whole
// circle if there is one, or else those of the level loudspeakers.
func (b *builder) directions(place string) (set parametric.Set, err error) {
	if circle := protocol.Circle + strings.TrimSuffix(place, "."); b.Has(circle) {
		blocks, err := b.Response(circle)
		if err == nil {
			set, err = parametric.FromBlocks(blocks, parametric.Directions)
		}
		for i := range set {
			set[i].Signal = b.truncated(set[i].Signal)
		}
		return set, err
	}
	for _, l := range b.Rig.Loudspeakers {
		if isLevel(l) {
			s, missing := b.short(place + l.Name)
			set, err = append(set, parametric.Entry{AzimuthDeg: l.AzimuthDeg, Signal: s}), errors.Join(err, missing)
		}
	}
	b.note("Only the directions of the rig's %d level loudspeakers are known; the nearest stands in for every other.", len(set))
	return set, cmp.Or(err, b.needs(len(set) > 1, "loudspeakers at ear height"))
}

type synthesis struct {
	renderer *wfs.Renderer
	outputs  []int
	played   device.Block
	sources  [1][]float64
}

func (b *builder) wfs() (core, error) {
	frontal := slices.DeleteFunc(slices.Clone(b.Rig.Loudspeakers), func(l rig.Loudspeaker) bool { return !isLevel(l) || math.Abs(signed(l.AzimuthDeg)) >= 45 })
	if err := b.needs(len(frontal) > 1, "two or more loudspeakers at ear height, within 45° of the front,"); err != nil {
		return nil, err
	}
	if b.DistanceM = cmp.Or(b.DistanceM, 2.5); !(b.DistanceM >= 0.3 && b.DistanceM <= 50) {
		return nil, fmt.Errorf("a source cannot be %g m away\n  fix: give 0.3 to 50 m", b.DistanceM)
	}
	slices.SortFunc(frontal, func(p, q rig.Loudspeaker) int { return cmp.Compare(signed(p.AzimuthDeg), signed(q.AzimuthDeg)) })
	var listener wfs.Listener
	var errs [3]error
	listener.Headphone, errs[0] = b.short(protocol.HPTF)
	listener.Open, errs[1] = b.responses(protocol.Open, frontal)
	listener.Internal, errs[2] = b.responses(protocol.BRIR, frontal)
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	hybrid, err := wfs.Design(enclosure(frontal), wfs.Polar(b.AzimuthDeg, b.DistanceM), listener, wfs.DefaultSettings())
	if err != nil {
		return nil, err
	}
	b.note("The array of %d loudspeakers aliases above %.0f Hz.", len(frontal), hybrid.Driving.AliasingHz)
	s := &synthesis{played: device.NewBlock(len(frontal) + 2)}
	for _, l := range frontal {
		s.outputs = append(s.outputs, rig.Index(b.Rig.Outputs(), l.Name))
	}
	s.outputs = append(s.outputs, rig.Headphone, rig.Headphone+1)
	s.renderer, err = wfs.NewRenderer(hybrid.Filters)
	return s, err
}

// enclosure is the frontal array, from right to left, then virtual copies on the left, behind
// and on the right. Each loudspeaker faces at right angles to the line through its neighbours.
func enclosure(frontal []rig.Loudspeaker) (array wfs.Array) {
	for turnDeg := 0.0; turnDeg < 360; turnDeg += 90 {
		at := func(i int) wfs.Point {
			l := frontal[max(0, min(i, len(frontal)-1))]
			return wfs.Polar(l.AzimuthDeg+turnDeg, l.DistanceM)
		}
		for i := range frontal {
			along := wfs.Point{FrontM: at(i+1).FrontM - at(i-1).FrontM, LeftM: at(i+1).LeftM - at(i-1).LeftM}
			array = append(array, wfs.Loudspeaker{Position: at(i), FacingDeg: along.AzimuthDeg() + 90, Virtual: turnDeg > 0})
		}
	}
	return array
}

// responses gives a physical loudspeaker its own measurement. A virtual one gets the nearest
// direction's, moved from the array's mean distance to its own.
func (b *builder) responses(place string, frontal []rig.Loudspeaker) (wfs.Responses, error) {
	set, err := b.directions(place)
	meanM := 0.0
	for _, l := range frontal {
		meanM += l.DistanceM / float64(len(frontal))
	}
	return func(p wfs.Point) (audio.Signal, error) {
		for _, l := range frontal {
			if wfs.Polar(l.AzimuthDeg, l.DistanceM) == p {
				return b.short(place + l.Name)
			}
		}
		shift := int(math.Round((p.DistanceM() - meanM) / speedOfSoundMS * float64(b.Rig.RateHz)))
		return set.Nearest(p.AzimuthDeg()).Signal.Scaled(meanM / p.DistanceM()).Map(func(h []float64) []float64 {
			return slices.Concat(make([]float64, max(shift, 0)), h[min(max(-shift, 0), len(h)-1):])
		}), nil
	}, err
}

func (s *synthesis) process(out, _ [][]float64, source, _ []float64, _ bool) stream.State {
	played := s.played.Silence(len(source))
	s.sources[0] = source
	s.renderer.Process(played, s.sources[:])
	for c, output := range s.outputs {
		device.Add(out[output], 1, played[c])
	}
	return stream.Playing
}

func (*synthesis) observe(*protocol.Telemetry) {}
