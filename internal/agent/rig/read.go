package rig

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"auricle/analysis/textfile"
	"auricle/experiments/decode"
	"auricle/internal/agent/protocol"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

// Read loads a rig file and the responses that it names. The path "virtual" needs no file.
func Read(path string) (*Rig, error) {
	data, err := os.ReadFile(path)
	if err != nil && path == VirtualDevice {
		r, err := Parse(path, []byte("device: virtual"))
		if err == nil {
			r.Path = ""
		}
		return r, err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the rig file: %w\n  fix: check --rig, or write a file with auricle-agent init", err)
	}
	return Parse(path, data)
}

// Parse reads a rig file's content. The error lists every problem, as textfile.Problems.
func Parse(path string, data []byte) (*Rig, error) {
	document, warning, problem := decode.Parse(path, data)
	if problem != nil {
		problem.Fix = strings.Replace(problem.Fix, "format: 1", "device: virtual", 1)
		return nil, textfile.Problems{*problem}
	}
	c := checker{rig: &Rig{
		Path: path, RateHz: 48000, BlockFrames: 256, Ceiling: Ceiling{DBSPL: 100, UncalibratedDB: -6},
		Virtual: Virtual{LatencySamples: 64, NoiseDB: -90, Headset: "open", ReverbS: 0.1, Faults: Faults{FeedbackDB: -50}},
	}}
	if warning != "" {
		c.rig.Warnings = append(c.rig.Warnings, path+": "+warning)
	}
	c.Problem = func(line int, cause, fix string) {
		c.problems = append(c.problems, textfile.Problem{File: path, Line: line, Cause: cause, Fix: fix})
	}
	c.Decode(document, c.rig, "a rig file")
	c.check()
	if len(c.problems) > 0 {
		slices.SortStableFunc(c.problems, func(a, b textfile.Problem) int { return a.Line - b.Line })
		return nil, c.problems
	}
	return c.rig, nil
}

type checker struct {
	decode.Decoder
	rig      *Rig
	problems textfile.Problems
}

func (c *checker) check() {
	r := c.rig
	r.Name = cmp.Or(strings.TrimSpace(r.Name), strings.TrimSuffix(filepath.Base(r.Path), filepath.Ext(r.Path)))
	if r.Device = strings.TrimSpace(r.Device); strings.EqualFold(r.Device, VirtualDevice) {
		r.Device = VirtualDevice
	}
	unmapped := r.Headphone == nil && r.Loudspeakers == nil && r.Loopback == nil && r.Microphones == Microphones{}
	switch {
	case r.IsVirtual() && unmapped:
		r.useBuiltInLab()
	case r.Device != "" && r.Headphone == nil && len(r.Loudspeakers) == 0 && r.Loopback == nil:
		c.Problem(c.Line(&r.Device), "the rig has no outputs", "add its channels, as in headphone: {left: 1, right: 2}")
	}
	c.checkChannels()
	if t := r.Tracker; t != nil && t.Listen != "" {
		if _, _, err := net.SplitHostPort(t.Listen); err != nil {
			c.Problem(c.Line(&t.Listen), fmt.Sprintf("%q is not an address with a port", t.Listen), "write it as in 127.0.0.1:4242")
		}
	}
	if r.IsVirtual() {
		c.checkVirtual()
	} else if line := c.Line(&r.Virtual); line > 0 && r.Device != "" {
		c.Problem(line, fmt.Sprintf("these settings are for the virtual rig, but the device is %q", r.Device), "write device: virtual, or remove them")
	}
}

func (c *checker) checkChannels() {
	r := c.rig
	users := map[string]string{}
	claim := func(side, name string, number *int) {
		socket := fmt.Sprint(side, " ", *number)
		if other, taken := users[socket]; taken && *number > 0 {
			c.Problem(c.Line(number), fmt.Sprintf("%s is used by both %s and %s", socket, other, name), "give each its own channel")
		}
		users[socket] = name
	}
	claimPair := func(side, name string, p *Pair) {
		if p != nil {
			claim(side, name+".left", &p.Left)
			claim(side, name+".right", &p.Right)
		}
	}
	claimPair("output", "headphone", r.Headphone)
	claimPair("input", "internal", r.Microphones.Internal)
	claimPair("input", "external", r.Microphones.External)
	for i := range r.Loudspeakers {
		l := &r.Loudspeakers[i]
		claim("output", l.Name, &l.Channel)
		if slices.Contains([]string{"", protocol.Loopback, protocol.Source, "headphone"}, l.Name) || strings.ContainsAny(l.Name, `./\:`) {
			c.Problem(c.Line(l), fmt.Sprintf("a loudspeaker cannot be called %q", l.Name), "name it for its place, without dots, colons or slashes, as in front_left")
		}
	}
	if r.Loopback != nil {
		claim("output", protocol.Loopback, &r.Loopback.Out)
		claim("input", protocol.Loopback, &r.Loopback.In)
	}
}

func (c *checker) checkVirtual() {
	r, v := c.rig, &c.rig.Virtual
	for i := range v.Headphone {
		c.load(&v.Headphone[i])
	}
	c.load(&v.Isolation)
	var loudspeakers []string
	for _, l := range r.Loudspeakers {
		loudspeakers = append(loudspeakers, l.Name)
	}
	for i := range v.Rooms {
		room := &v.Rooms[i]
		c.known("loudspeaker", room.Loudspeaker, c.Line(room), loudspeakers)
		c.load(&room.Open)
		c.load(&room.External)
	}
	if v.ReverbS > 0 && v.ReverbS < 0.1 {
		c.Problem(c.Line(&v.ReverbS), "the modelled room cannot be this dry", "use 0 for no room, or 0.1 or more")
	}
	f := &v.Faults
	for _, names := range [][]string{f.Dead, f.Swap} {
		for i := range names {
			c.known("channel", names[i], c.Line(&names[i]), slices.Concat(Names(r.Audible()), Names(r.Inputs())))
		}
	}
	isInput := func(name string) bool { return Index(r.Inputs(), name) >= 0 }
	if len(f.Swap) > 0 && (len(f.Swap) != 2 || isInput(f.Swap[0]) != isInput(f.Swap[1])) {
		c.Problem(c.Line(&f.Swap), "swap needs two outputs or two inputs", "write it as in [internal.left, internal.right]")
	}
}

func (c *checker) known(noun, name string, line int, names []string) {
	if !slices.Contains(names, name) {
		c.Problem(line, fmt.Sprintf("the rig has no %s called %q", noun, name), decode.Suggest(name, names))
	}
}

func (c *checker) load(response *Response) {
	if response.File == "" {
		return
	}
	path := filepath.FromSlash(strings.ReplaceAll(strings.TrimSpace(response.File), `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(c.rig.Path), path)
	}
	if err := c.rig.loadResponse(response, path); err != nil {
		cause, fix, _ := strings.Cut(err.Error(), "\n  fix: ")
		c.Problem(c.Line(&response.File), cause, cmp.Or(fix, "check the path, which is relative to the rig file"))
	}
}

func (r *Rig) loadResponse(response *Response, path string) error {
	s, err := audiofile.Read(path)
	if err != nil {
		return err
	}
	if len(s.Channels) > 2 {
		return fmt.Errorf("%s has %d channels\n  fix: give one for both ears, or left and right", response.File, len(s.Channels))
	}
	if s.RateHz != r.RateHz {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s was converted from %d Hz to the rig's %d Hz", response.File, s.RateHz, r.RateHz))
		if s, _, err = dsp.ResampleResponse(s, r.RateHz); err != nil {
			return err
		}
	}
	s.Channels = [][]float64{s.Channels[0], s.Channels[len(s.Channels)-1]}
	response.Signal = s
	return nil
}
