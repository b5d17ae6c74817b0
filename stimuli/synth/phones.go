package synth

// manner is how a phone is made. A later manner dominates the transition to an earlier one.
type manner int

const (
	pause manner = iota
	aspirate
	vowel
	approximant
	nasal
	fricative
	stop
)

// formants are F1 to F3 in hertz.
type formants [3]float64

func (f formants) towards(g formants, share float64) formants {
	for i := range f {
		f[i] += share * (g[i] - f[i])
	}
	return f
}

// place is where a consonant narrows the vocal tract.
type place struct {
	// At the edge of a neighbour, each formant has moved a share, pull, of the way from the
	// locus to the neighbour's target.
	locus, pull formants
	hiss        []hump // spectrum of frication or of the burst
}

// hump is one peak of a noise spectrum.
type hump struct{ hz, widthHz, levelDB float64 }

var (
	lips     = place{formants{250, 850, 2100}, formants{0.4, 0.65, 0.5}, []hump{{1100, 1500, -21}, {6000, 9000, -27}}}
	teeth    = place{formants{280, 1450, 2650}, formants{0.4, 0.35, 0.3}, []hump{{1700, 1500, -31}, {7000, 6000, -25}}}
	ridge    = place{formants{260, 1700, 2700}, formants{0.35, 0.35, 0.2}, []hump{{4300, 1300, -9}, {6800, 3000, -9}}}
	groove   = place{formants{280, 1500, 2650}, formants{0.35, 0.4, 0.25}, []hump{{5000, 1400, -7}, {7300, 3000, -6}}}
	palate   = place{formants{280, 1900, 2650}, formants{0.35, 0.3, 0.3}, []hump{{2700, 800, -2}, {4200, 2500, -6}}}
	velum    = place{formants{250, 2300, 2700}, formants{0.3, 0.25, 0.3}, []hump{{2600, 700, -4}, {4300, 1500, -16}}}
	backward = place{formants{250, 1650, 2100}, formants{0.3, 0.35, 0.3}, []hump{{1600, 400, -3}, {4000, 1200, -18}}}
)

// phone is a speech sound of General American English, as a man says it.
type phone struct {
	manner     manner
	voiced     bool
	lengthS    float64 // when stressed
	start, end formants
	place      *place
}

func glide(lengthS float64, start, end formants) phone {
	return phone{manner: vowel, voiced: true, lengthS: lengthS, start: start, end: end}
}

func steady(m manner, lengthS float64, f formants) phone {
	return phone{manner: m, voiced: true, lengthS: lengthS, start: f, end: f}
}

func consonant(m manner, voiced bool, lengthS float64, p *place) phone {
	return phone{manner: m, voiced: voiced, lengthS: lengthS, start: p.locus, end: p.locus, place: p}
}

// phones are named as in ARPAbet; ax is the schwa and el the dark l that ends a syllable.
var phones = map[string]phone{
	"iy": glide(0.125, formants{310, 2150, 2850}, formants{280, 2280, 2950}),
	"ih": glide(0.090, formants{410, 1900, 2570}, formants{450, 1750, 2570}),
	"ey": glide(0.155, formants{500, 1800, 2520}, formants{340, 2150, 2700}),
	"eh": glide(0.105, formants{550, 1750, 2520}, formants{600, 1600, 2520}),
	"ae": glide(0.165, formants{660, 1720, 2450}, formants{720, 1520, 2450}),
	"aa": steady(vowel, 0.160, formants{720, 1180, 2550}),
	"ao": glide(0.155, formants{560, 880, 2520}, formants{580, 940, 2480}),
	"ah": steady(vowel, 0.100, formants{630, 1230, 2550}),
	"ax": steady(vowel, 0.080, formants{470, 1450, 2500}),
	"ow": glide(0.165, formants{560, 1100, 2400}, formants{420, 850, 2350}),
	"uh": steady(vowel, 0.090, formants{450, 1120, 2350}),
	"uw": glide(0.140, formants{340, 1300, 2250}, formants{310, 980, 2250}),
	"er": glide(0.150, formants{470, 1300, 1650}, formants{440, 1320, 1580}),
	"ay": glide(0.190, formants{720, 1200, 2500}, formants{440, 1920, 2520}),
	"aw": glide(0.205, formants{720, 1450, 2480}, formants{520, 980, 2400}),
	"oy": glide(0.210, formants{520, 860, 2450}, formants{390, 1850, 2480}),
	"w":  steady(approximant, 0.075, formants{300, 640, 2200}),
	"y":  steady(approximant, 0.070, formants{260, 2150, 3000}),
	"r":  steady(approximant, 0.070, formants{350, 1100, 1420}),
	"l":  steady(approximant, 0.070, formants{330, 1050, 2850}),
	"el": steady(approximant, 0.085, formants{450, 820, 2700}),
	"hh": {manner: aspirate, lengthS: 0.070},
	"m":  consonant(nasal, true, 0.075, &lips),
	"n":  consonant(nasal, true, 0.065, &ridge),
	"ng": consonant(nasal, true, 0.080, &velum),
	"f":  consonant(fricative, false, 0.105, &lips),
	"v":  consonant(fricative, true, 0.060, &lips),
	"th": consonant(fricative, false, 0.100, &teeth),
	"dh": consonant(fricative, true, 0.045, &teeth),
	"s":  consonant(fricative, false, 0.115, &groove),
	"z":  consonant(fricative, true, 0.080, &groove),
	"sh": consonant(fricative, false, 0.115, &palate),
	"p":  consonant(stop, false, 0.085, &lips),
	"b":  consonant(stop, true, 0.075, &lips),
	"t":  consonant(stop, false, 0.075, &ridge),
	"d":  consonant(stop, true, 0.060, &ridge),
	"k":  consonant(stop, false, 0.085, &velum),
	"g":  consonant(stop, true, 0.070, &velum),
}

// sentences are words of phones joined by hyphens. A vowel followed by 1 is stressed, and by
// 2 also carries a pitch accent.
var sentences = []string{
	"w-iy s-ao2 dh-ax s-ah1-n r-ay2-z ow1-v-er dh-ax s-iy2",                      // We saw the sun rise over the sea.
	"p-l-iy2-z l-ih1-s-ax-n t-ax dh-ax s-aw2-n-d ax-v m-ay v-oy2-s",              // Please listen to the sound of my voice.
	"sh-iy w-ih-el s-iy2 y-uw ax-g-eh1-n ih-n dh-ax m-ao2-r-n-ih-ng",             // She will see you again in the morning.
	"m-ay s-ih2-s-t-er l-ih1-v-z ih-n ax s-m-ao1-el y-eh2-l-ow hh-aw2-s",         // My sister lives in a small yellow house.
	"dh-ax m-y-uw2-z-ih-k ih-z k-ah1-m-ih-ng f-r-ah-m dh-ax n-eh2-k-s-t r-uw2-m", // The music is coming from the next room.
	"ih-t w-ah-z ax v-eh2-r-iy l-ao1-ng w-ey2 b-ae1-k hh-ow2-m",                  // It was a very long way back home.
	"ay hh-ow2-p y-uw hh-ae1-v ax n-ay2-s d-ey1 ae-t s-k-uw2-el",                 // I hope you have a nice day at school.
	"dh-ey aa-r w-ey2-t-ih-ng f-ao-r dh-ax l-ae2-s-t t-r-ey2-n",                  // They are waiting for the last train.
}
