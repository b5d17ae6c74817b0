package fault

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Line trims a line that someone typed, and refuses one that is empty, too long or not plain text.
func Line(what, text string, mostCharacters int) (string, error) {
	text = strings.TrimSpace(text)
	switch {
	case text == "":
		return "", New(Invalid, "%s is missing", what)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl):
		return "", New(Invalid, "%s must be one line of plain text", what)
	case utf8.RuneCountInString(text) > mostCharacters:
		return "", New(Invalid, "%s is longer than %d characters", what, mostCharacters)
	}
	return text, nil
}
