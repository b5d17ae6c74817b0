package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"auricle/stimuli/internal/fixture"
)

// The fixtures are written by h5py: see make.py beside them.
func load(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("../../testdata/" + name + ".h5")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func open(t *testing.T, name string) *File {
	t.Helper()
	f, err := Open(load(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func array(f *File, name string) (Array, error) {
	o, err := f.Lookup(name)
	if err != nil {
		return Array{}, err
	}
	return o.Array()
}

// planted returns what make.py wrote into a dataset.
func planted(name string, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = float64(i*7%101 + 1)
		switch {
		case strings.HasPrefix(name, "negative"):
			values[i] = -values[i]
		case strings.HasPrefix(name, "unwritten"), strings.HasPrefix(name, "paged") && i > 0 && i < count-1:
			values[i] = -1
		}
	}
	return values
}

func TestEveryLayoutGivesThePlantedValues(t *testing.T) {
	for version, members := range []int{36, 3, 3, 39} {
		name := fmt.Sprint("superblock", version)
		f := open(t, name)
		if got := int(f.data[len(signature)]); got != version || len(f.links) != members {
			t.Errorf("%s has version %d and %d members, want %d members", name, got, len(f.links), members)
		}
		delete(f.links, "type")
		for member := range f.links {
			t.Run(name+"/"+member, func(t *testing.T) {
				a, err := array(f, member)
				if err != nil || len(a.Values) == 0 {
					t.Fatalf("got %d values and error %v", len(a.Values), err)
				}
				fixture.Close(t, a.Values, planted(member, len(a.Values)), 0)
			})
		}
		if a, _ := array(f, "soft"); !slices.Equal(a.Shape, []int{5, 7}) {
			t.Errorf("%s: shape %v, want [5 7]", name, a.Shape)
		}
	}
}

func TestAttributesInEveryStorage(t *testing.T) {
	for version, many := range []bool{true, false, false, true} {
		want := map[string]string{"fixed": "metre", "variable": "Kopfhörer", "list": "one\ntwo", "empty": ""}
		for i := 0; many && i < 40; i++ {
			want[fmt.Sprint("note ", i)] = strings.Repeat(fmt.Sprint(i), 30)
			want["long"] = strings.Repeat("x", 5000)
		}
		got, err := open(t, fmt.Sprint("superblock", version)).Root().Attributes()
		if err != nil || !maps.Equal(got, want) {
			t.Errorf("superblock %d: got %.20q and error %v", version, got, err)
		}
	}
}

func TestUnsupportedFeaturesAreNamed(t *testing.T) {
	f := open(t, "unsupported")
	for _, name := range []string{"LZF", "scale-offset", "compound", "16-bit floating point", "external link", "external files", "virtual dataset"} {
		if _, err := array(f, name); !errors.Is(err, ErrUnsupported) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got error %v", name, err)
		}
	}
	if _, err := array(f, "vast"); !errors.Is(err, ErrTooLarge) {
		t.Errorf("an array of 2^40 values gave error %v", err)
	}
}

// readAll reads everything in a file and returns the first error.
func readAll(data []byte) error {
	f, err := Open(data)
	if err != nil {
		return err
	}
	_, first := f.Root().Attributes()
	for name := range f.links {
		o, err := f.Lookup(name)
		if o != nil && name != "type" {
			_, err = o.Array()
		}
		if first == nil {
			first = err
		}
	}
	return first
}

func TestChecksumsAndLengthRevealDamage(t *testing.T) {
	data := load(t, "superblock3")
	if err := readAll(data[:len(data)-1]); !errors.Is(err, ErrDamaged) {
		t.Errorf("a file cut short gave error %v", err)
	}
	for _, mark := range strings.Fields("OHDR FRHP FHIB FHDB BTHD BTIN BTLF FAHD FADB EAHD EAIB EASB EADB") {
		broken := bytes.Clone(data)
		broken[bytes.Index(data, []byte(mark))+12] ^= 1
		if err := readAll(broken); !errors.Is(err, ErrDamaged) {
			t.Errorf("a flipped bit in %s gave error %v", mark, err)
		}
	}
}

func TestFletcher32(t *testing.T) {
	// By hand: the words 0x0102 and 0x0300 sum to 0x0402, and the running sums to 0x0504.
	if !fletcher32Matches([]byte{1, 2, 3}, 0x05040402) || fletcher32Matches([]byte{1, 2, 4}, 0x05040402) {
		t.Error("the checksum does not tell the right bytes from the wrong ones")
	}
}

// survives reads data as a hostile file would be read: its author can forge every checksum.
func survives(t *testing.T, data []byte) {
	defer func(original func([]byte, uint32) bool) { metadataMatches = original }(metadataMatches)
	metadataMatches = func([]byte, uint32) bool { return true }
	err := readAll(data)
	if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrUnsupported) && !errors.Is(err, ErrTooLarge) {
		t.Fatalf("an error of no known kind: %v", err)
	}
}

func TestRandomDamageNeverPanics(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for version := range 4 {
		data := load(t, fmt.Sprint("superblock", version))
		for range 300 {
			broken := bytes.Clone(data)
			for range 1 + len(data)/4000 {
				broken[random.IntN(len(data))] = []byte{0, 1, 0xff, byte(random.Uint32())}[random.IntN(4)]
			}
			survives(t, broken)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"superblock0", "superblock1", "superblock2", "superblock3", "unsupported"} {
		f.Add(load(f, name))
	}
	f.Fuzz(survives)
}
