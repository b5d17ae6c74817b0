package sofa

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/stimuli/sofa/internal/hdf5"
)

const (
	fixExport  = "export it again with a SOFA toolbox, or save the response you need as WAV"
	maxRateHz  = 10_000_000
	maxSources = 1 << 22 // measurements times emitters
	// unwritten is what netCDF puts where no value was ever stored, rounded down.
	unwritten = 9.9e36
)

// problem is a fault in the file that comes with its own fix.
type problem struct{ cause, fix string }

func (p problem) Error() string { return p.cause }

// Decode reads a whole SOFA file. name is used in errors, which give the cause and a fix.
func Decode(name string, data []byte) (*File, error) {
	f, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n  fix: %s", name, err, fixFor(err))
	}
	return f, nil
}

func fixFor(err error) string {
	var p problem
	switch {
	case errors.As(err, &p):
		return p.fix
	case errors.Is(err, hdf5.ErrDamaged):
		return "download or export it again"
	case errors.Is(err, hdf5.ErrUnsupported):
		return "rewrite it in plain netCDF-4, for example with: nccopy -k nc4 -F none IN.sofa OUT.sofa"
	case errors.Is(err, hdf5.ErrTooLarge):
		return "export only the measurements you need"
	}
	return fixExport
}

func decode(data []byte) (*File, error) {
	if bytes.HasPrefix(data, []byte("CDF")) {
		return nil, problem{"this is classic netCDF, but SOFA needs netCDF-4", "convert it with: nccopy -k nc4 IN.sofa OUT.sofa"}
	}
	if !Is(data) {
		return nil, problem{"this is not a SOFA file: it has no HDF5 signature", "check that the download gave the file itself, not a web page or a Git LFS pointer"}
	}
	h, err := hdf5.Open(data)
	if err != nil {
		return nil, err
	}
	f := &File{}
	if f.Attributes, err = h.Root().Attributes(); err != nil {
		return nil, err
	}
	f.Convention = f.Attributes["SOFAConventions"]
	if f.responses, err = readResponses(h, f.Attributes["DataType"]); err != nil {
		return nil, err
	}
	if f.RateHz, err = f.readRate(h); err != nil {
		return nil, err
	}
	if err := f.readDelays(h); err != nil {
		return nil, err
	}
	if err := f.readGeometry(h); err != nil {
		return nil, err
	}
	return f, nil
}

// variable is a SOFA variable. One that is absent, or was never written, has no values.
type variable struct {
	hdf5.Array
	attributes map[string]string
}

func readVariable(h *hdf5.File, name string) (v variable, err error) {
	object, err := h.Lookup(name)
	if object != nil {
		if v.Array, err = object.Array(); err == nil {
			v.attributes, err = object.Attributes()
		}
	}
	if err != nil {
		return variable{}, fmt.Errorf("%s: %w", name, err)
	}
	if !slices.ContainsFunc(v.Values, func(x float64) bool { return !(x > unwritten) }) {
		return variable{}, nil
	}
	if i := slices.IndexFunc(v.Values, func(x float64) bool { return !(math.Abs(x) < unwritten) }); i >= 0 {
		return variable{}, fmt.Errorf("%s: value %d of %d is missing or not finite (%g)", name, i+1, len(v.Values), v.Values[i])
	}
	return v, nil
}

// strides returns the step through Values along each dimension of want. A dimension that is
// stored once, or left off the end, has step 0, so that its one value serves throughout.
func (v variable) strides(want ...int) (steps []int, ok bool) {
	steps = make([]int, len(want))
	step := 1
	for i, size := range slices.Backward(v.Shape) {
		if size == 1 {
			continue
		}
		if i >= len(want) || size != want[i] {
			return nil, false
		}
		steps[i] = step
		step *= size
	}
	return steps, true
}

func (f *File) readRate(h *hdf5.File) (int, error) {
	v, err := readVariable(h, "Data.SamplingRate")
	if err != nil {
		return 0, err
	}
	if len(v.Values) == 0 {
		return 0, errors.New("Data.SamplingRate is missing")
	}
	low, high := slices.Min(v.Values), slices.Max(v.Values)
	if low != high {
		return 0, fmt.Errorf("Data.SamplingRate varies between measurements, from %g to %g Hz", low, high)
	}
	if low < 1 || low > maxRateHz {
		return 0, fmt.Errorf("Data.SamplingRate is %g Hz", low)
	}
	rate := math.Round(low)
	if math.Abs(rate-low) > 1e-6 {
		f.Notes = append(f.Notes, fmt.Sprintf("the sample rate of %g Hz is taken as %g Hz", low, rate))
	}
	return int(rate), nil
}

var otherDataTypes = map[string]string{
	"TF": "transfer functions", "TF-E": "transfer functions", "TFE": "transfer functions", "SOS": "second-order sections",
}

// checkDataType names the data types that do not hold impulse responses.
func checkDataType(dataType string) error {
	if dataType == "" || strings.HasPrefix(dataType, "FIR") {
		return nil
	}
	cause := fmt.Sprintf("SOFA data type %q is not supported", dataType)
	if meaning, ok := otherDataTypes[dataType]; ok {
		cause += ": it holds " + meaning
	}
	return problem{cause, "convert it to impulse responses (FIR) with a SOFA toolbox"}
}
