package synth

import "math"

// babble is eight distant talkers, who each repeat a sentence with pauses of random length,
// over the murmur of a room.
func babble(c *canvas) {
	for i, sentence := range sentences {
		t := []talker{man, woman}[i%2]
		t.pitchHz *= 0.88 + 0.3*c.rng.Float64()
		t.scale *= 0.95 + 0.1*c.rng.Float64()
		t.topHz = 4500
		u := parse(sentence, 0.9+0.2*c.rng.Float64())
		speech := t.say(u, c.rng)
		for atS := -u.seconds() * c.rng.Float64(); atS < c.seconds(); atS += u.seconds() + 0.6*c.rng.Float64() {
			gain := 0.5 + 0.5*c.rng.Float64()
			c.add(atS, gain, speech)
			for range 6 { // reflections
				lateS := 0.01 + 0.15*c.rng.Float64()
				c.add(atS+lateS, 0.6*gain*math.Exp(-lateS/0.1), speech)
			}
		}
	}
	c.add(0, 3, c.noise(c.seconds(), 2048, func(_, hz float64) float64 { return band(hz, 110, 600) }))
}

// street is the rumble of a town, and a car every three seconds or so. A car at speed v that
// passes at distance d brings the power 1/(d² + v²t²), and is brighter while it is near.
func street(c *canvas) {
	const intervalS = 3.0
	c.add(0, 1, c.noise(c.seconds(), 2048, func(_, hz float64) float64 {
		return band(hz, 50, 180) + 0.015*band(hz, 200, 1500)
	}))
	for atS := 1.0; atS < c.seconds()+1; atS += intervalS * (0.6 + 0.8*c.rng.Float64()) {
		const halfS = 4.0
		passS, engineHz := 0.5+0.6*c.rng.Float64(), 80+50*c.rng.Float64()
		car := c.noise(2*halfS, 2048, func(t, hz float64) float64 {
			near := 1 / (1 + square((t-halfS)/passS))
			tyres := band(hz, 500, 1300+900*near) + 0.01*near*band(hz, 2000, 8000)
			return near * (0.3*tyres + 3*band(hz, engineHz, 1.5*engineHz))
		})
		fade(car, 2, 2)
		c.add(atS-halfS, 1, car)
	}
}
