package webmushra

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"
)

var (
	// Elements whose content is not text to be read.
	unseenTags = strings.Fields("head title style template noscript")
	lostTags   = strings.Fields("script img audio video iframe object embed svg canvas input button select textarea")
	blockTags  = strings.Fields("p div center section article header footer main aside nav figure figcaption form fieldset details summary dl dt dd address li caption")

	blanks     = regexp.MustCompile(`[\s\x00-\x1f\x7f-\x9f\x{2028}\x{2029}\x{feff}\x{fffe}\x{ffff}]+`)
	safeLink   = regexp.MustCompile(`(?i)^(https?://|mailto:)`)
	hiddenCSS  = regexp.MustCompile(`(?i)display\s*:\s*none`)
	markup     = regexp.MustCompile("[\\\\`*\\[\\]<|]|&#?\\w+;|\\b_+|_+\\b")
	blockStart = regexp.MustCompile(`^(\d+)([.)])( |$)|^()([-+#>=~:])()`)

	linkEscapes = strings.NewReplacer(" ", "%20", "(", "%28", ")", "%29", "<", "%3C", ">", "%3E", `\`, "%5C", "|", "%7C")
)

// parseHTML reads a page's HTML. What is nested too deeply to be parsed is taken as text.
func parseHTML(source string) *html.Node {
	document, err := html.Parse(strings.NewReader(source))
	if err != nil {
		return &html.Node{Type: html.TextNode, Data: source}
	}
	return document
}

// plainText is what a reader sees of some HTML, on one line.
func plainText(source string) string { return squeeze(textOf(parseHTML(source))) }

func squeeze(text string) string { return strings.TrimSpace(blanks.ReplaceAllString(text, " ")) }

func textOf(n *html.Node) string {
	switch {
	case n.Type == html.TextNode:
		return n.Data
	case isUnseen(n) || slices.Contains(lostTags, n.Data):
		return ""
	}
	var text strings.Builder
	for child := range n.ChildNodes() {
		text.WriteString(textOf(child))
	}
	if n.Data == "br" || slices.Contains(blockTags, n.Data) {
		return "\n" + text.String() + "\n"
	}
	return text.String()
}

func isUnseen(n *html.Node) bool {
	return n.Type == html.CommentNode || slices.Contains(unseenTags, n.Data) || hiddenCSS.MatchString(attribute(n, "style")) ||
		slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Key == "hidden" })
}

func attribute(n *html.Node, key string) string {
	for _, a := range n.Attr {
		if a.Key == key {
			return squeeze(a.Val)
		}
	}
	return ""
}

// markdown converts a value's HTML, and notes what has no place in Markdown.
func (l *log) markdown(n *node) string { return l.markdownOf(parseHTML(n.string()), n) }

// markdownOf is markdown for a value that is already parsed.
func (l *log) markdownOf(document *html.Node, n *node) string {
	p := prose{lost: func(cause, fix string) { l.note(n.line, cause, fix) }}
	p.add(document)
	return p.String()
}

// prose gathers Markdown a paragraph at a time.
type prose struct {
	lost func(cause, fix string)
	style

	blocks []string
	lines  [][]run // of the open paragraph
}

type style struct {
	bold, italic bool
	link         string
}

// run is text in one style.
type run struct {
	style
	text string
}

func (p *prose) add(n *html.Node) {
	switch tag := n.Data; {
	case n.Type == html.TextNode:
		p.addText(n.Data)
	case isUnseen(n):
	case slices.Contains(lostTags, tag):
		p.lose(n)
	case tag == "br":
		p.addText("")
		p.lines = append(p.lines, nil)
	case tag == "hr":
		p.addBlock("---")
	case len(tag) == 2 && tag[0] == 'h' && '1' <= tag[1] && tag[1] <= '6':
		if text := p.oneLine(n); text != "" {
			p.addBlock(strings.Repeat("#", int(tag[1]-'0')) + " " + text)
		}
	case tag == "ul" || tag == "ol":
		p.addList(n)
	case tag == "table":
		p.addTable(n)
	case tag == "blockquote":
		p.addBlock("> " + strings.ReplaceAll(p.inside(n), "\n", "\n> "))
	case tag == "pre":
		for line := range strings.Lines(textOf(n)) {
			p.lines = append(p.lines, []run{{p.style, line}})
		}
		p.addBlock("")
	case slices.Contains(blockTags, tag):
		p.addBlock(p.inside(n))
	default:
		p.addInline(n)
	}
}

func (p *prose) addInline(n *html.Node) {
	outer := p.style
	switch href := attribute(n, "href"); {
	case n.Data == "b" || n.Data == "strong":
		p.bold = true
	case n.Data == "i" || n.Data == "em" || n.Data == "u":
		p.italic = true
	case n.Data == "a" && safeLink.MatchString(href):
		p.link = href
	case n.Data == "a" && href != "":
		p.lost(fmt.Sprintf("the link to %q is left out, and its text kept", href), "link to a full web address")
	}
	for child := range n.ChildNodes() {
		p.add(child)
	}
	p.style = outer
}

func (p *prose) lose(n *html.Node) {
	what := "<" + n.Data + ">"
	for _, element := range append([]*html.Node{n}, slices.Collect(n.ChildNodes())...) {
		if source := attribute(element, "src"); source != "" && !strings.HasPrefix(source, "data:") {
			what = fmt.Sprintf("<%s> of %q", n.Data, source)
		}
	}
	fix := "say it in words, or link to it on the web"
	if n.Data == "audio" {
		fix = "list it under the sounds of a page step"
	}
	p.lost("the "+what+" is left out, since a page's text holds only words and links", fix)
	p.addText(attribute(n, "alt"))
}

func (p *prose) addText(text string) {
	if p.lines == nil {
		p.lines = [][]run{nil}
	}
	line := &p.lines[len(p.lines)-1]
	if n := len(*line); n > 0 && (*line)[n-1].style == p.style {
		(*line)[n-1].text += text
	} else if text != "" {
		*line = append(*line, run{p.style, text})
	}
}

// addBlock closes the open paragraph, in which an empty line starts another, and adds a block after it.
func (p *prose) addBlock(block string) {
	var paragraph []string
	for _, runs := range append(p.lines, nil) {
		if line := lineOf(runs); line != "" {
			paragraph = append(paragraph, line)
		} else if paragraph != nil {
			p.blocks, paragraph = append(p.blocks, strings.Join(paragraph, "\\\n")), nil
		}
	}
	if p.lines = nil; block != "" {
		p.blocks = append(p.blocks, block)
	}
}

func (p *prose) String() string {
	p.addBlock("")
	return strings.Join(p.blocks, "\n\n")
}

// inside converts an element's content on its own.
func (p *prose) inside(n *html.Node) string {
	inner := prose{lost: p.lost, style: p.style}
	for child := range n.ChildNodes() {
		inner.add(child)
	}
	return inner.String()
}

func (p *prose) oneLine(n *html.Node) string {
	return squeeze(strings.ReplaceAll(p.inside(n), "\\\n", " "))
}

func (p *prose) addList(list *html.Node) {
	var items []string
	number := 0
	for child := range list.ChildNodes() {
		item := prose{lost: p.lost, style: p.style}
		if item.add(child); item.String() == "" {
			continue
		}
		marker := "- "
		if number++; list.Data == "ol" {
			marker = fmt.Sprintf("%d. ", number)
		}
		lines := strings.Split(item.String(), "\n")
		for i, line := range lines[1:] {
			lines[i+1] = strings.TrimRight(strings.Repeat(" ", len(marker))+line, " ")
		}
		items = append(items, marker+strings.Join(lines, "\n"))
	}
	p.addBlock(strings.Join(items, "\n"))
}

// addTable makes the first row the header, since a Markdown table must have one.
func (p *prose) addTable(table *html.Node) {
	var rows [][]string
	width := 0
	for section := range table.ChildNodes() {
		if section.Data == "caption" {
			p.add(section)
			continue
		}
		for tr := range section.ChildNodes() {
			var cells []string
			for cell := range tr.ChildNodes() {
				if cell.Type == html.ElementNode {
					cells = append(cells, p.oneLine(cell))
				}
			}
			if cells != nil {
				rows, width = append(rows, cells), max(width, len(cells))
			}
		}
	}
	var lines []string
	for i, cells := range rows {
		if i == 0 {
			lines = append(lines, "| "+strings.Join(cells, " | ")+strings.Repeat(" |", 1+width-len(cells)), strings.Repeat("| --- ", width)+"|")
		} else {
			lines = append(lines, "| "+strings.Join(cells, " | ")+" |")
		}
	}
	p.addBlock(strings.Join(lines, "\n"))
}

// lineOf writes runs as one line in which only our own marks have a meaning.
func lineOf(runs []run) string {
	var line strings.Builder
	for i, r := range runs {
		spaced := blanks.ReplaceAllString(r.text, " ")
		words := strings.TrimSpace(spaced)
		if words == "" {
			line.WriteString(spaced)
			continue
		}
		before, after, _ := strings.Cut(spaced, words)
		line.WriteString(before)
		following := after
		if i+1 < len(runs) {
			following += runs[i+1].text
		}
		line.WriteString(r.mark(words, line.String(), following) + after)
	}
	return blockStart.ReplaceAllString(squeeze(line.String()), `$1$4\$2$5$3`)
}

// mark escapes words and gives them the style, as far as Markdown can between their neighbours.
func (s style) mark(words, preceding, following string) string {
	text := markup.ReplaceAllStringFunc(words, func(m string) string { return `\` + m[:1] + strings.ReplaceAll(m[1:], "_", `\_`) })
	if s.link != "" {
		text = "[" + text + "](" + linkEscapes.Replace(s.link) + ")"
	}
	before, _ := utf8.DecodeLastRuneInString(cmp.Or(preceding, " "))
	after, _ := utf8.DecodeRuneInString(cmp.Or(following, " "))
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	inWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	// Stars between a letter outside and punctuation inside would be shown as stars.
	if before == '*' || inWord(before) && !inWord(first) || inWord(after) && !inWord(last) {
		return text
	}
	if s.italic {
		text = "*" + text + "*"
	}
	if s.bold {
		text = "**" + text + "**"
	}
	return text
}
