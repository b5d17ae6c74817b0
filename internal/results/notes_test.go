package results

import "testing"

func TestNotesThatDifferInANumberBecomeARange(t *testing.T) {
	gain := func(db string) string { return "A gain of " + db + " dB sets the loudness to -23.5 LUFS." }
	others := []string{"It is delayed by 1.5 ms.", "It is delayed by 2.5 ms.", "From az1.5.wav", "From az2.5.wav", "From az3.5.wav"}
	got := summaries(append([]string{gain("-8.50"), gain("+1.92"), gain("-10.52")}, others...))
	equal(t, "the gains", got[gain("+1.92")], gain("between -10.52 and +1.92"))
	for _, note := range others {
		equal(t, "a note of its own", got[note], note)
	}
}
