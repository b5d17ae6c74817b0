package webmushra

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// parseLeniently reads YAML as it stands or, failing that, with its text put in quotes and
// its tabs taken at each usual width. Every line keeps its number.
func parseLeniently(text string) (*yaml.Node, error) {
	text = codeFence.ReplaceAllString(noBreakAfterKey.ReplaceAllString(text, "$1 "), "")
	var document yaml.Node
	err := yaml.Unmarshal([]byte(text), &document)
	for _, tabWidth := range []int{4, 8, 2} {
		if err == nil {
			break
		}
		err = yaml.Unmarshal([]byte(repair(text, tabWidth)), &document)
		if !strings.Contains(text, "\t") {
			break
		}
	}
	return &document, err
}

var (
	// What comes along when a config is copied from a web page.
	codeFence       = regexp.MustCompile("(?m)^```\\w* *$")
	noBreakAfterKey = regexp.MustCompile(`(?m)^([-\t \x{a0}]*\w+:)\x{a0}`)

	// keyLine captures the indentation with any dashes, the key, and the value.
	keyLine = regexp.MustCompile(`^( *(?:-[ \t]+)*)([^\s#<'"\[{-][^:]*?)[ \t]*:(?:[ \t]+(.*))?$`)
	// pageKey matches keys that can follow a text, and so are never taken as more of it.
	pageKey     = regexp.MustCompile(`^\s*(type|id|name|content|label|value|reference|stimuli|stimulus|response|questionnaire|optional|randomize|strict|pages|[a-z]+[A-Z]\w*)\s*:(\s|$)`)
	blockScalar = regexp.MustCompile(`^(&\S+\s+)?[|>][-+\d]*\s*(#.*)?$`)
	alias       = regexp.MustCompile(`^\*[\w-]+\s*(#.*)?$`)
	// comment leaves a colour in a style attribute alone.
	comment = regexp.MustCompile(`\s+#(\s.*|[^<>]*)$`)

	textKeys = []string{"testname", "name", "content", "popupContent", "label", "unforced"}
)

func repair(text string, tabWidth int) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = indentWithSpaces(line, tabWidth)
	}
	for i := 0; i < len(lines); i++ {
		m := keyLine.FindStringSubmatch(lines[i])
		if m == nil {
			continue
		}
		prefix, key, value := m[1], m[2], strings.TrimSpace(m[3])
		isText, end := slices.Contains(textKeys, key), i+1
		switch {
		case blockScalar.MatchString(value):
			for i+1 < len(lines) && (lines[i+1] == "" || indentOf(lines[i+1]) > len(prefix)) {
				i++
			}
			continue
		case alias.MatchString(value), !isText && strings.IndexAny(value, "[{") == 0:
			continue
		case isText:
			for end < len(lines) && continuesText(lines[end], len(prefix)) {
				end++
			}
		}
		more := lines[i+1 : end]
		if !isScalar(strings.Repeat(" ", len(prefix)) + "key: " + value + "\n" + strings.Join(more, "\n")) {
			lines[i] = prefix + key + ": " + quote(append([]string{value}, more...))
			clear(more)
		}
		i = end - 1
	}
	return strings.Join(lines, "\n")
}

// indentWithSpaces also takes the no-break spaces that come of copying from a web page.
func indentWithSpaces(line string, tabWidth int) string {
	column := 0
	for i, r := range line {
		switch r {
		case ' ', '\u00a0':
			column++
		case '\t':
			column += tabWidth - column%tabWidth
		default:
			return strings.Repeat(" ", column) + line[i:]
		}
	}
	return ""
}

func indentOf(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }

// continuesText reports whether a line is more of the text whose key stands at the given indentation.
func continuesText(line string, indent int) bool {
	if indentOf(line) > indent {
		return !pageKey.MatchString(line)
	}
	return !keyLine.MatchString(line) && !strings.HasPrefix(strings.TrimSpace(line), "-")
}

// isScalar reports whether one "key: value" entry is valid YAML with a single value.
func isScalar(entry string) bool {
	var document yaml.Node
	if yaml.Unmarshal([]byte(entry), &document) != nil || len(document.Content) != 1 {
		return false
	}
	pair := document.Content[0].Content
	// The parser stops without complaint at a line that is indented less than the first.
	outdented := slices.ContainsFunc(strings.Split(entry, "\n")[1:], func(line string) bool {
		return line != "" && indentOf(line) < indentOf(entry) && !strings.HasPrefix(strings.TrimSpace(line), "#")
	})
	return len(pair) == 2 && pair[1].Kind == yaml.ScalarNode && (!outdented || pair[1].Style != 0)
}

// quote joins the lines of a value as one quoted scalar, without its comments and its own outer quotes.
func quote(lines []string) string {
	var words []string
	for _, line := range lines {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			words = append(words, comment.ReplaceAllString(line, ""))
		}
	}
	text := strings.Join(words, " ")
	if last := len(text) - 1; last > 0 && text[0] == text[last] && (text[0] == '"' || text[0] == '\'') {
		text = strings.ReplaceAll(text[1:last], `\"`, `"`)
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}
