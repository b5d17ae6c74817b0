package experiments

// Live is processing that a rig applies while a condition plays.
type Live struct {
	Mode        string      `json:"mode" short:"true" required:"true" enum:"adaptive,all_pass,parametric,wfs" doc:"Adaptive equalisation, one of two kinds of hear-through, or hybrid wave field synthesis."`
	Loudspeaker string      `json:"loudspeaker" doc:"The rig's loudspeaker that the virtual source imitates. Default: its first."`
	Effect      string      `json:"effect" doc:"The effect that tags the source, such as reverb1, comb_chorus or wah."`
	Parameters  []parameter `json:"parameters" doc:"Replacements for the effect's numbers, by name."`
	SourceDB    float64     `json:"source_db" min:"-100" max:"12" doc:"The gain of the virtual source."`
	AmbientDB   float64     `json:"ambient_db" min:"-100" max:"12" doc:"The gain of the hear-through."`
	Azimuth     float64     `json:"azimuth" min:"-360" max:"360" doc:"The direction of the source in wfs, in degrees counter-clockwise."`
	DistanceM   float64     `json:"distance_m" min:"0" max:"100" doc:"The distance of the source in wfs. 0 means 2.5 m."`
	ResponseMS  float64     `json:"response_ms" min:"0" max:"200" doc:"The length that the loudspeakers' responses are cut to, from 5. 0 means 30."`
	FromZero    bool        `json:"from_zero" doc:"Start the adaptive equaliser from silence, and not from the best fixed filter."`
}

type parameter struct {
	Name  string  `key:"true"`
	Value float64 `inline:"true"`
}

// EffectParameters returns the replacements for the effect's numbers.
func (l *Live) EffectParameters() map[string]float64 {
	values := map[string]float64{}
	for _, p := range l.Parameters {
		values[p.Name] = p.Value
	}
	return values
}

// WithoutVolumePage drops the page that set_volume adds, for a session whose level is fixed.
func (p Plan) WithoutVolumePage() Plan {
	pages := p.Pages
	p.Pages = nil
	for _, page := range pages {
		if page.Step != automaticVolumeID {
			p.Pages = append(p.Pages, page)
		}
	}
	return p
}
