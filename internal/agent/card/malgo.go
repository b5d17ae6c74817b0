//go:build cgo

package card

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/gen2brain/malgo"

	"auricle/internal/agent/device"
	"auricle/internal/agent/rig"
)

const bytesPerSample = 4

type card struct {
	context *malgo.AllocatedContext
	device  *malgo.Device

	logging sync.Mutex
	found   formats

	callback device.Callback
	in, out  device.Block
	clock    punctuality
}

// Open claims the rig's sound card, at its own rate and with all its channels, so that miniaudio
// neither resamples nor mixes.
func Open(r *rig.Rig) (device.Device, error) {
	var first error
	for _, b := range backends {
		if r.Backend != "" && r.Backend != b.name {
			continue
		}
		c := &card{}
		var err error
		if c.context, err = b.open(c.log); err != nil {
			continue
		}
		if err = c.claim(r); err == nil {
			return c, nil
		}
		c.Close()
		if first = cmp.Or(first, err); c.found != (formats{}) {
			return nil, err // the card was found and is unfit: do not play on another
		}
	}
	return nil, cmp.Or(first, errNoBackend)
}

func (c *card) log(line string) {
	c.logging.Lock()
	defer c.logging.Unlock()
	c.found.read(line)
}

func (c *card) claim(r *rig.Rig) error {
	outputs, inputs := rig.Highest(r.Outputs()), rig.Highest(r.Inputs())
	found, err := c.open(r, outputs, inputs)
	if err != nil {
		return err
	}
	if err := cmp.Or(found.out.check("outputs", outputs, r.RateHz), found.in.check("inputs", inputs, r.RateHz)); err != nil {
		return err
	}
	if found.out.channels != outputs || found.in.channels != inputs {
		c.device.Uninit()
		again, err := c.open(r, found.out.channels, found.in.channels)
		if err != nil {
			return err
		}
		if again != found {
			return fmt.Errorf("the sound card changed its format while it was being opened\n  fix: close other programs that use %s", r.Device)
		}
	}
	c.out, c.in = device.NewBlock(found.out.channels), device.NewBlock(found.in.channels)
	c.clock = punctuality{rateHz: r.RateHz, buffer: time.Duration(found.out.bufferFrames) * time.Second / time.Duration(r.RateHz)}
	return nil
}

func (c *card) open(r *rig.Rig, outputs, inputs int) (formats, error) {
	c.device = nil
	config := malgo.DefaultDeviceConfig(malgo.Playback)
	config.SampleRate, config.PeriodSizeInFrames = uint32(r.RateHz), uint32(r.BlockFrames)
	config.NoClip, config.NoFixedSizedCallback = 1, 1
	config.Alsa.NoAutoResample, config.Alsa.NoAutoChannels = 1, 1
	config.Wasapi.NoAutoConvertSRC, config.Wasapi.NoAutoStreamRouting = 1, 1
	err := c.choose(&config.Playback, malgo.Playback, r.Device, outputs)
	if err == nil && inputs > 0 {
		config.DeviceType = malgo.Duplex
		err = c.choose(&config.Capture, malgo.Capture, cmp.Or(r.InputDevice, r.Device), inputs)
	}
	if err != nil {
		return formats{}, err
	}
	if c.device, err = malgo.InitDevice(c.context.Context, config, malgo.DeviceCallbacks{Data: c.exchange}); err != nil {
		return formats{}, fmt.Errorf("cannot open the sound card %q: %w\n  fix: close other programs that use it, and compare the rig file with auricle-agent devices", r.Device, err)
	}
	c.logging.Lock()
	defer c.logging.Unlock()
	return c.found, nil
}

func (c *card) choose(config *malgo.SubConfig, kind malgo.DeviceType, name string, channels int) error {
	config.Format, config.Channels = malgo.FormatF32, uint32(channels)
	id, err := find(c.context, kind, name)
	if id != nil {
		config.DeviceID = id.Pointer()
	}
	return err
}

func (c *card) Start(callback device.Callback) error {
	c.callback = callback
	if err := c.device.Start(); err != nil {
		return fmt.Errorf("cannot start the sound card: %w\n  fix: close other programs that use it", err)
	}
	return nil
}

func (c *card) Close() {
	if c.device != nil {
		c.device.Uninit()
	}
	release(c.context)
}

// exchange turns miniaudio's interleaved float32 period into blocks, and back.
func (c *card) exchange(output, input []byte, frames uint32) {
	late := c.clock.late(time.Now(), int(frames))
	for left := int(frames); left > 0; left -= device.MaxBlockFrames {
		n := min(left, device.MaxBlockFrames)
		in, out := c.in.Silence(n), c.out.Silence(n)
		for i := range n {
			for _, channel := range in {
				channel[i] = float64(math.Float32frombits(binary.NativeEndian.Uint32(input)))
				input = input[bytesPerSample:]
			}
		}
		c.callback(out, in, late)
		late = false
		for i := range n {
			for _, channel := range out {
				binary.NativeEndian.PutUint32(output, math.Float32bits(float32(channel[i])))
				output = output[bytesPerSample:]
			}
		}
	}
}
