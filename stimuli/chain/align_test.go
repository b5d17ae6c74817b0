package chain

import (
	"slices"
	"testing"

	"auricle/stimuli/audio"
)

func TestAlignShiftsAndThenSetsTheLength(t *testing.T) {
	// At 1000 Hz a millisecond is one sample.
	for step, want := range map[alignStep][]float64{
		{ShiftMS: 2}:                  {0, 0, 1, 2, 3},
		{ShiftMS: -1}:                 {2, 3},
		{ShiftMS: -1, LengthS: 0.003}: {2, 3, 0},
		{ShiftMS: 1, LengthS: 0.003}:  {0, 1, 2},
		{ShiftMS: 5, LengthS: 0.002}:  {0, 0},
		{ShiftMS: -3}:                 nil,
	} {
		stage, err := step.Prepare(Env{RateHz: 1000})
		if err != nil {
			t.Fatal(err)
		}
		notes := 0
		out, err := stage(audio.Signal{RateHz: 1000, Channels: [][]float64{{1, 2, 3}}}, func(string) { notes++ })
		if (err != nil) != (want == nil) || err == nil && (!slices.Equal(out.Channels[0], want) || notes == 0) {
			t.Errorf("%+v: got %v with %d notes, %v; want %v", step, out.Channels, notes, err, want)
		}
	}
}
