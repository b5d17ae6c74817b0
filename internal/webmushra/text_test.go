package webmushra

import (
	"html"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"pgregory.net/rapid"
)

func TestSlightlyInvalidYAML(t *testing.T) {
	const start = "pages:\n    - type: generic\n      content:"
	for written, want := range map[string]string{
		" Note: it's loud  ":                           "Note: it's loud",
		" Listen for:":                                 "Listen for:",
		" Part 1: speech # to do":                      "Part 1: speech",
		" First line\n        Second: more":            "First line Second: more",
		"\n        <p>Step: one</p>\n<p>two</p>":       "<p>Step: one</p> <p>two</p>",
		` "<a href="https://example.org">here</a>"`:    `<a href="https://example.org">here</a>`,
		` 'It's fine'`:                                 "It's fine",
		` "Good" means good`:                           `"Good" means good`,
		" *Important* text":                            "*Important* text",
		" [Part 1] Speech":                             "[Part 1] Speech",
		" |\n        name: a: b\n        c":            "name: a: b\nc",
		" \"one\n        two: three\"":                 "one two: three",
		" a: b\r\n\t  id: tabbed\r\n\u00a0     zzz: 1": "a: b",
	} {
		// The second page is always invalid, so that valid text must come through the repair too.
		var l log
		top := parse([]byte(start+written+"\n      name: Next\n    - name: a: b\n"), &l)
		if top == nil {
			t.Errorf("%q: %v", written, l.problems)
			continue
		}
		page := top.get("pages").items[0]
		expect(t, written, page.get("content").string(), want)
		expect(t, written+": the line after it", page.get("name").line, 4+strings.Count(written, "\n"))
	}
}

func TestBrokenIndentationIsNotTakenAsText(t *testing.T) {
	for _, config := range []string{
		"pages:\n- type: mushra\n  content: Hello\n    reference: r.wav\n",
		"pages:\n- type: mushra\n  stimuli:\n    a: a.wav\n      b: b.wav\n",
	} {
		var l log
		parse([]byte(config), &l)
		expectMention(t, l.problems, strings.Count(config, "\n"), "cannot be read as YAML")
	}
}

func TestMarkdown(t *testing.T) {
	for source, want := range map[string]string{
		"a<br>b<br/><br>c": "a\\\nb\n\nc",
		"<h3>Task</h3><p>Rate <b>all <i>five</i> </b>now.":   "### Task\n\nRate **all** ***five*** now.",
		"<ol><li>a<ul><li>b</ul><li>c</ol>":                  "1. a\n\n   - b\n2. c",
		"<table><tr><th>A<th>B<tr><td>1|2<td>3</table>":      "| A | B |\n| --- | --- |\n| 1\\|2 | 3 |",
		`<a href="https://example.org/a (1)">x</a>`:          "[x](https://example.org/a%20%281%29)",
		`<a href=" javascript:alert(1)" onclick="f()">x</a>`: "x",
		"a<script>alert(1)</script><style>p {}</style>b":     "ab",
		`<p style="display: none">key</p><!-- c -->seen`:     "seen",
		"1. 3 * 4 &lt; 20 &amp; snake_case":                  `1\. 3 \* 4 \< 20 & snake_case`,
		"<b>Note:</b>text":                                   "Note:text",
	} {
		expect(t, source, new(log).markdown(&node{text: source}), want)
	}
	var l log
	expect(t, "media", l.markdown(&node{line: 7, text: `<audio><source src="a.wav">old</audio><img src="b.png" alt="A desk">`}), "A desk")
	expectMention(t, l.noted, 7, `<audio> of "a.wav"`)
	expectMention(t, l.noted, 7, `<img> of "b.png"`)
}

// The oracle is a Markdown renderer: what it shows must be the words that the HTML showed.
func TestTextStaysText(t *testing.T) {
	pieces := rapid.SampledFrom(strings.Split("a|1|é| | |*|_|#|-|+|>|<|[|]|(|)|!|`|\\|&|amp;|.|=|~|:", "|"))
	rapid.Check(t, func(t *rapid.T) {
		var source, want string
		for range rapid.IntRange(1, 4).Draw(t, "runs") {
			text := strings.Join(rapid.SliceOfN(pieces, 0, 5).Draw(t, "text"), "")
			tag := rapid.SampledFrom([]string{"span", "b", "i"}).Draw(t, "tag")
			source, want = source+"<"+tag+">"+html.EscapeString(text)+"</"+tag+">", want+text
		}
		markdown := new(log).markdown(&node{text: source})
		var shown strings.Builder
		if err := goldmark.Convert([]byte(markdown), &shown); err != nil || plainText(shown.String()) != squeeze(want) {
			t.Fatalf("%q became %q, which shows as %q (%v)", source, markdown, shown.String(), err)
		}
	})
}
