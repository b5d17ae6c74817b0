package protocol

import (
	"encoding/json"
	"errors"
	"reflect"
	"testing"
)

func TestWireFormat(t *testing.T) {
	m, err := Pack(7, Play{Deck: "s1/3", Slot: "B"})
	data, _ := json.Marshal(m)
	if want := `{"v":1,"id":7,"type":"play","body":{"deck":"s1/3","slot":"B"}}`; err != nil || string(data) != want {
		t.Errorf("got %s, %v; want %s", data, err, want)
	}
	if _, err := Parse([]byte(`{"v":2,"type":"hello"}`)); !errors.Is(err, ErrVersion) {
		t.Errorf("another version gave %v", err)
	}
	if _, err := (Message{Type: "dance"}).Unpack(); Code(err) != CodeUnknown {
		t.Errorf("an unknown type gave %v", err)
	}
}

func TestEachTypeIsACommandOrAnEvent(t *testing.T) {
	for name, zero := range types {
		_, isCommand := zero.(Request)
		_, isEvent := zero.(Event)
		if m, err := Pack(1, zero); isCommand == isEvent || err != nil || m.Type != name {
			t.Errorf("%s: command %t, event %t, packed as %q, %v", name, isCommand, isEvent, m.Type, err)
		}
	}
}

func TestHashIsSafeInAPath(t *testing.T) {
	// Oracle: FIPS 180-2, appendix B.1.
	if h := HashOf([]byte("abc")); h != "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" || !h.Valid() {
		t.Errorf("HashOf(abc) = %s", h)
	}
	for _, h := range []Hash{"", "../link", "ba78", "BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD"} {
		if h.Valid() {
			t.Errorf("%q is valid", h)
		}
	}
}

func FuzzMessage(f *testing.F) {
	for _, zero := range types {
		m, _ := Pack(1, zero)
		data, _ := json.Marshal(m)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Parse(data)
		if err != nil {
			return
		}
		value, err := m.Unpack()
		if err != nil {
			return
		}
		// Whatever is accepted survives a relay.
		first, err := Pack(m.ID, value)
		if err != nil {
			t.Fatal(err)
		}
		value, _ = first.Unpack()
		if second, err := Pack(m.ID, value); err != nil || !reflect.DeepEqual(first, second) {
			t.Errorf("%s became %s, %v", first.Body, second.Body, err)
		}
	})
}
