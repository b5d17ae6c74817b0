//go:build cgo

package card

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gen2brain/malgo"
)

// backends are tried in this order. PulseAudio is left out: it mixes channels and slips.
var backends = []backend{{"wasapi", malgo.BackendWasapi}, {"coreaudio", malgo.BackendCoreaudio}, {"jack", malgo.BackendJack}, {"alsa", malgo.BackendAlsa}}

type backend struct {
	name string
	id   malgo.Backend
}

var errNoBackend = errors.New("no sound system answers\n  fix: connect the sound card, start JACK if the rig file names it, or try device: virtual")

func (b backend) open(log malgo.LogProc) (*malgo.AllocatedContext, error) {
	return malgo.InitContext([]malgo.Backend{b.id}, malgo.ContextConfig{ThreadPriority: malgo.ThreadPriorityRealtime}, log)
}

func release(context *malgo.AllocatedContext) {
	_ = context.Uninit() // nothing is left to save
	context.Free()
}

// List returns the devices of every backend that works.
func List() ([]Info, error) {
	var all []Info
	for _, b := range backends {
		if context, err := b.open(nil); err == nil {
			all = slices.Concat(all, b.list(context, malgo.Playback), b.list(context, malgo.Capture))
			release(context)
		}
	}
	if len(all) == 0 {
		return nil, errNoBackend
	}
	return all, nil
}

func (b backend) list(context *malgo.AllocatedContext, kind malgo.DeviceType) []Info {
	devices, _ := context.Devices(kind) // a backend that cannot list has nothing to offer
	var infos []Info
	for _, d := range devices {
		info := Info{Backend: b.name, Name: d.Name(), Input: kind == malgo.Capture, Default: d.IsDefault != 0}
		details, _ := context.DeviceInfo(kind, d.ID, malgo.Shared) // a busy device gives none
		for _, format := range details.Formats {
			info.Channels = max(info.Channels, int(format.Channels))
			if rateHz := int(format.SampleRate); rateHz >= 16000 && rateHz <= 192000 && !slices.Contains(info.RatesHz, rateHz) {
				info.RatesHz = append(info.RatesHz, rateHz)
			}
		}
		slices.Sort(info.RatesHz)
		infos = append(infos, info)
	}
	return infos
}

// find returns the one device whose name is, or else contains, the given one. The default device is nil.
func find(context *malgo.AllocatedContext, kind malgo.DeviceType, name string) (*malgo.DeviceID, error) {
	if strings.EqualFold(name, "default") {
		return nil, nil
	}
	devices, err := context.Devices(kind)
	if err != nil {
		return nil, fmt.Errorf("cannot list the sound cards: %w\n  fix: check that the card is connected", err)
	}
	var names []string
	var found *malgo.DeviceID
	for _, d := range devices {
		if d.Name() == name {
			return &d.ID, nil
		}
		if strings.Contains(strings.ToLower(d.Name()), strings.ToLower(name)) {
			names, found = append(names, d.Name()), &d.ID
		}
	}
	switch len(names) {
	case 0:
		return nil, fmt.Errorf("there is no sound card called %q\n  fix: use a name from auricle-agent devices", name)
	case 1:
		return found, nil
	}
	return nil, fmt.Errorf("%q could mean any of %q\n  fix: write the whole name", name, names)
}
