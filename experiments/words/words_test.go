package words

import (
	"maps"
	"regexp"
	"slices"
	"testing"
)

func TestEveryLanguageHasTheEnglishKeysAndPlaceholders(t *testing.T) {
	placeholders := func(phrase string) []string {
		return slices.Sorted(slices.Values(regexp.MustCompile(`\{[^}]*\}`).FindAllString(phrase, -1)))
	}
	english := load("en")
	for _, language := range []string{"de", "fr", "es", "zh", "ja"} {
		text := load(language)
		for _, key := range Keys() {
			if text[key] == "" {
				t.Errorf("%s.yaml lacks %s", language, key)
			} else if got, want := placeholders(text[key]), placeholders(english[key]); !slices.Equal(got, want) {
				t.Errorf("%s.yaml: %s has the placeholders %v, want %v", language, key, got, want)
			}
		}
		for key := range maps.Keys(text) {
			if english[key] == "" {
				t.Errorf("%s.yaml has %s, which English lacks", language, key)
			}
		}
	}
}

func TestLookUp(t *testing.T) {
	w := For("de", map[string]string{"next": "Los"})
	for _, c := range [][2]string{
		{w("next"), "Los"},
		{w("trial_of", "n", 2, "total", 12), "Durchgang 2 von 12"},
		{For("xx", nil)("next"), "Next"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
