package decode

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/analysis/textfile"
)

// Limits on a document. They lie far above real use, and stop aliases from expanding without end.
const (
	maxBytes = 4 << 20
	maxNodes = 500_000
	maxDepth = 64
)

// Parse reads a saved file as one YAML map. The warning says if its encoding was guessed.
func Parse(file string, data []byte) (document *yaml.Node, warning string, problem *textfile.Problem) {
	refuse := func(line int, cause, fix string) (*yaml.Node, string, *textfile.Problem) {
		return nil, "", &textfile.Problem{File: file, Line: line, Cause: cause, Fix: fix}
	}
	if len(data) > maxBytes {
		return refuse(0, fmt.Sprintf("the file is larger than %d MB", maxBytes>>20), "check that it is the YAML file, not audio")
	}
	text, warning, err := textfile.Decode(data)
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return refuse(0, cause, "save it as plain text, in UTF-8")
	}
	text = pastedSpace.ReplaceAllStringFunc(text, func(s string) string { return strings.ReplaceAll(s, "\u00a0", " ") })
	var root, second yaml.Node
	parser := yaml.NewDecoder(strings.NewReader(text))
	if err = parser.Decode(&root); err == nil {
		err = parser.Decode(&second)
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return refuse(explain(err, text))
	case len(second.Content) > 0 && !IsNull(second.Content[0]):
		return refuse(second.Line, "a second document starts here, and would be ignored", "remove the --- line")
	case len(root.Content) == 0 || root.Content[0].Kind != yaml.MappingNode:
		return refuse(1, "the file has no settings", `write one "key: value" per line, starting with "format: 1"`)
	}
	budget := maxNodes
	if !fits(root.Content[0], maxDepth, &budget) {
		return refuse(0, fmt.Sprintf("with its aliases written out, the file has over %d values or %d levels", maxNodes, maxDepth),
			"check for an alias inside its own anchor, or use fewer aliases")
	}
	return root.Content[0], warning, nil
}

// pastedSpace finds the no-break spaces of text copied from a web page, where YAML needs plain ones.
var pastedSpace = regexp.MustCompile(`(?m)^[ \x{a0}-]+|:\x{a0}+`)

func fits(n *yaml.Node, depth int, budget *int) bool {
	const bytesPerNode = 64 // a long text counts as several values
	if *budget -= 1 + len(Resolve(n).Value)/bytesPerNode; *budget < 0 || depth == 0 {
		return false
	}
	for _, child := range Resolve(n).Content {
		if !fits(child, depth-1, budget) {
			return false
		}
	}
	return true
}

var syntaxError = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)

// explain turns the parser's message into a line, a cause and a fix.
func explain(err error, text string) (line int, cause, fix string) {
	message := err.Error()
	if m := syntaxError.FindStringSubmatch(message); m != nil {
		line, _ = strconv.Atoi(m[1])
		message = m[2]
	}
	if strings.Contains(message, "did not find expected") && !strings.Contains(message, "hexdecimal") {
		line++ // the parser counts these from 0
	}
	lines := strings.Split(text, "\n")
	for i := max(line-1, 0); i < min(line+1, len(lines)); i++ {
		if indent := lines[i][:len(lines[i])-len(strings.TrimLeft(lines[i], " \t"))]; strings.Contains(indent, "\t") {
			return i + 1, "this line is indented with a tab, which YAML does not allow", "indent with spaces"
		}
	}
	if i := slices.IndexFunc(lines, func(l string) bool { return strings.HasPrefix(l, "```") }); i >= 0 {
		return i + 1, "this line is the fence of a Markdown code block, not YAML", "remove the lines that start with ```"
	}
	fix = "check the indentation here and below, and that each bracket and quote is closed"
	switch {
	case strings.Contains(message, "escape") || strings.Contains(message, "hexdecimal"):
		fix = "write a Windows path with forward slashes, or in single quotes"
	case strings.Contains(message, "mapping values are not allowed"):
		fix = "put text that has a colon in quotes, or check this line's indentation"
	case strings.Contains(message, "expected ','"):
		fix = "close each bracket and brace, and put text that has one, or a question mark, in quotes, as in \"coded/{material}.wav\""
	case strings.Contains(message, "unknown anchor") || strings.Contains(message, "alphabetic or numeric"):
		fix = "put text that starts with * or & in quotes"
	}
	return max(line, 1), "this is not valid YAML: " + message, fix
}

// Digest hashes a document's values and their order, without its comments and layout.
func Digest(document *yaml.Node) string {
	hash := sha256.New()
	var write func(n *yaml.Node)
	write = func(n *yaml.Node) {
		n = Resolve(n)
		fmt.Fprintf(hash, "%d %d %q\n", n.Kind, len(n.Content), n.Value)
		for _, child := range n.Content {
			write(child)
		}
	}
	write(document)
	return hex.EncodeToString(hash.Sum(nil))
}
