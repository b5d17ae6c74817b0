package tracker

import (
	"bytes"
	"encoding/binary"
	"math"
	"path"
	"slices"
	"strings"
)

// parseOSC updates a pose from an OSC 1.0 message or bundle, and reports whether it held one.
// An address may have any prefix, and ends in ypr, yaw, pitch or roll (degrees), or in
// quaternion or quaternions (w, x, y, z).
func parseOSC(packet []byte, pose *Pose) bool {
	const bundleHead = len("#bundle\x00") + 8 // with its time tag
	if !bytes.HasPrefix(packet, []byte("#bundle\x00")) {
		return parseMessage(packet, pose)
	}
	found := false
	for rest := packet[min(bundleHead, len(packet)):]; len(rest) >= 4; {
		size := int64(binary.BigEndian.Uint32(rest))
		if rest = rest[4:]; size > int64(len(rest)) {
			break
		}
		found = parseOSC(rest[:size], pose) || found
		rest = rest[size:]
	}
	return found
}

func parseMessage(packet []byte, pose *Pose) bool {
	address, rest := cutString(packet)
	tags, rest := cutString(rest)
	values := numbers(tags, rest)
	name := strings.ToLower(path.Base(address))
	switch axis := slices.Index([]string{"yaw", "pitch", "roll"}, name); {
	case axis >= 0 && len(values) == 1:
		pose[axis] = values[0]
	case name == "ypr" && len(values) == 3:
		*pose = Pose(values)
	case strings.TrimSuffix(name, "s") == "quaternion" && len(values) == 4:
		*pose = fromQuaternion(values[0], values[1], values[2], values[3])
	default:
		return false
	}
	return true
}

// cutString takes a string that is ended by zeros up to a multiple of four bytes.
func cutString(b []byte) (text string, rest []byte) {
	end := bytes.IndexByte(b, 0)
	if end < 0 {
		return "", nil
	}
	return string(b[:end]), b[min(len(b), end/4*4+4):]
}

// numbers returns the arguments, or nil unless all are numbers.
func numbers(tags string, b []byte) (values []float64) {
	for _, tag := range strings.TrimPrefix(tags, ",") {
		switch {
		case tag == 'f' && len(b) >= 4:
			values, b = append(values, float64(math.Float32frombits(binary.BigEndian.Uint32(b)))), b[4:]
		case tag == 'i' && len(b) >= 4:
			values, b = append(values, float64(int32(binary.BigEndian.Uint32(b)))), b[4:]
		case tag == 'd' && len(b) >= 8:
			values, b = append(values, math.Float64frombits(binary.BigEndian.Uint64(b))), b[8:]
		default:
			return nil
		}
	}
	return values
}

// fromQuaternion gives the intrinsic z-y-x angles of a quaternion of any length.
func fromQuaternion(w, x, y, z float64) Pose {
	const degrees = 180 / math.Pi
	return Pose{
		degrees * math.Atan2(2*(w*z+x*y), w*w+x*x-y*y-z*z),
		degrees * math.Asin(max(-1, min(1, 2*(w*y-x*z)/(w*w+x*x+y*y+z*z)))),
		degrees * math.Atan2(2*(w*x+y*z), w*w-x*x-y*y+z*z),
	}
}
