package rig

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

const starter = `# Channels count from 1, as on the sound card. Remove what your lab does not have,
# then run: auricle-agent check --rig THIS_FILE
device: %q    # part of a name from "auricle-agent devices", or default, or virtual
sample_rate: 48000
block_frames: 256    # fewer for less latency, more for fewer dropouts

headphone: {left: 1, right: 2}
microphones:
  internal: {left: 1, right: 2}    # at the ears
  external: {left: 3, right: 4}    # outside the headset's shells
loudspeakers:    # azimuth runs counter-clockwise: 90 is on the left
  front: {channel: 3, azimuth: 0, elevation: 0, distance_m: 1.2}
loopback: {out: 4, in: 5}    # a cable, which gives the exact latency and shows dropouts

# tracker: {protocol: opentrack, listen: "127.0.0.1:4242", max_deg: 5}
ceiling: {db_spl: 100, uncalibrated_db: -6}    # the highest peak, with and without calibration
`

// WriteStarter writes a commented rig file for a device. It never replaces a file.
func WriteStarter(path, device string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists\n  fix: edit it, or give another name", path)
	} else if err != nil {
		return fmt.Errorf("%w\n  fix: choose a folder that exists and that you can write to", err)
	}
	_, err = fmt.Fprintf(file, starter, device)
	return errors.Join(err, file.Close())
}
