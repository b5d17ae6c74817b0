package experiments_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"auricle/experiments"
)

// surroundings are what the manual's fragments take for granted, by top-level key.
var surroundings = map[string]string{
	"materials":    "{speech: s.wav, jazz: j.wav, pop: p.wav, female: f.wav, male: m.wav, talker: t.wav, street: r.wav}",
	"conditions":   "{wideband: {chain: [low_pass: 7000]}, narrowband: {chain: [low_pass: 3400]}, lossless: {}, individual: {}}",
	"loudspeakers": "{front: f.wav, left: l.wav}",
	"scenes":       "{front_real: [{material: speech, loudspeaker: front}], front_virtual: [{material: speech, virtual: front}]}",
}

func TestTheManualsExamplesAreValid(t *testing.T) {
	pages, _ := filepath.Glob("../docs/methods/*.md")
	for _, name := range strings.Fields("../README experiments pages designs scenes languages") {
		pages = append(pages, filepath.Join("../docs", name+".md"))
	}
	found := 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
			source := block[1]
			if strings.HasPrefix(source, "  - ") {
				source = "flow:\n" + source
			}
			whole := "\n" + source
			for key, value := range surroundings {
				if !strings.Contains(whole, "\n"+key+":") && !strings.Contains(whole, "\nmaterials:") {
					source += fmt.Sprintf("%s: %s\n", key, value)
				}
			}
			if _, problems := experiments.Parse(page, []byte(source)); problems != nil {
				t.Errorf("%v\nin:\n%s", problems, source)
			}
			found++
		}
	}
	if found < len(pages) {
		t.Errorf("only %d examples were found in %d pages", found, len(pages))
	}
}
