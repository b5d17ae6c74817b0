package tracker

import (
	"encoding/binary"
	"math"
	"net"
	"slices"
	"testing"
	"time"
)

func message(head string, values ...float32) []byte {
	packet, _ := binary.Append([]byte(head), binary.BigEndian, values)
	return packet
}

func bundle(messages ...[]byte) []byte {
	packet := []byte("#bundle\x00\x00\x00\x00\x00\x00\x00\x00\x01")
	for _, m := range messages {
		packet = append(binary.BigEndian.AppendUint32(packet, uint32(len(m))), m...)
	}
	return packet
}

var oscCases = []struct {
	packet []byte
	want   Pose
}{
	{message("/ypr\x00\x00\x00\x00,fff\x00\x00\x00\x00", 10, -20, 30), Pose{10, -20, 30}},
	{bundle(message("/head/yaw\x00\x00\x00,f\x00\x00", 4), bundle(message("/roll\x00\x00\x00,f\x00\x00", 6))), Pose{4, 0, 6}},
	// A turn by θ about an axis is (cos θ/2, axis·sin θ/2).
	{message("/quaternion\x00,ffff\x00\x00\x00", 0.8660254, 0, 0, 0.5), Pose{60, 0, 0}},
	{message("/quaternion\x00,ffff\x00\x00\x00", 2*0.8660254, 0, 1, 0), Pose{0, 60, 0}},
	{message("/volume\x00,f\x00\x00", 1), Pose{}},
	{message("/ypr\x00\x00\x00\x00,fff\x00\x00\x00\x00", 10, -20), Pose{}},
}

func TestOSC(t *testing.T) {
	for _, c := range oscCases {
		var got Pose
		found := parseOSC(c.packet, &got)
		if found != (c.want != Pose{}) || !slices.EqualFunc(got[:], c.want[:], func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
			t.Errorf("%q gave %v, %t; want %v", c.packet, got, found, c.want)
		}
	}
}

func FuzzOSC(f *testing.F) {
	for _, c := range oscCases {
		f.Add(c.packet)
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		if pose := (Pose{1, 2, 3}); !parseOSC(packet, &pose) && pose != (Pose{1, 2, 3}) {
			t.Errorf("a packet without a pose moved the head to %v", pose)
		}
	})
}

func TestOpenTrackRemembersTheLargestTurn(t *testing.T) {
	tracker, err := Listen("opentrack", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer tracker.Close()
	conn, err := net.Dial("udp", tracker.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if _, alive := tracker.Moved(); alive {
		t.Error("alive before any packet")
	}
	for _, yaw := range []float64{178, math.NaN(), -175, 179} {
		if err := binary.Write(conn, binary.LittleEndian, [6]float64{50, 60, 70, yaw, 1, 2}); err != nil {
			t.Fatal(err)
		}
	}
	for deadline := time.Now().Add(10 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if pose, _ := tracker.Pose(); pose == (Pose{179, 1, 2}) {
			break
		}
	}
	if deg, _ := tracker.Moved(); deg != 7 {
		t.Errorf("moved %g°, want the 7° from 178° to −175°", deg)
	}
}
