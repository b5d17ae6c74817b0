package effects

// Presets returns the ten parameter sets of the tagging study (Table 3 of the thesis), by name.
func Presets() map[string]Effect {
	const sampleMs = 1000.0 / thesisRateHz
	return map[string]Effect{
		"overdrive1": Overdrive{Alpha: 0.3, Threshold: 0.3},
		"overdrive2": Overdrive{Alpha: 1.45, Threshold: 0.2},
		"flanger1":   Flanger{ShiftHz: 0.75, DelayMs: 120 * sampleMs},
		"flanger2":   Flanger{ShiftHz: 1, DelayMs: 40 * sampleMs},
		"telephone1": Telephone{Mix: 0.25, Noise: 0.02},
		"telephone2": Telephone{Mix: 0.6, Noise: 0.005},
		"tube1":      Tube{Mix: 0.75, Dist: 2, Gain: 2, Q: 0, HighPass: true, LowPass: true},
		"tube2":      Tube{Mix: 1, Dist: 1, Gain: 2, Q: 0.1, HighPass: true, LowPass: true},
		"reverb1":    Reverb{Feedback: 0.7, DelayMs: 40 * sampleMs},
		"reverb2":    Reverb{Feedback: 0.9, DelayMs: 800 * sampleMs},
	}
}

// CombPresets returns the seven uses of the universal comb (Table 1 of the thesis), by name.
// Where the table gives a range or a free gain, the value is our choice.
func CombPresets() map[string]Comb {
	return map[string]Comb{
		"resonator": {Blend: 1, Feedforward: 0.7, DelayMs: 8},
		"slapback":  {Blend: 1, Feedforward: 0.7, DelayMs: 40},
		"echo":      {Blend: 1, Feedforward: 0.5, DelayMs: 200},
		"reverb":    {Blend: -0.7, Feedforward: 1, Feedback: 0.7, DelayMs: 1.5},
		"vibrato":   {Feedforward: 1, DepthMs: 2, ModulationHz: 4},
		"flanger":   {Blend: 0.7, Feedforward: 0.7, Feedback: 0.7, DepthMs: 2, ModulationHz: 0.5},
		"chorus":    {Blend: 0.7, Feedforward: 1, Feedback: -0.7, DelayMs: 15, DepthMs: 5, ModulationHz: 1, Noise: true},
	}
}
