// Package layout holds the parts that all pages share.
package layout

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/a-h/templ"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// markdown has no HTML parsers, so that tags in an experimenter's text stay text.
var markdown = goldmark.New(
	goldmark.WithParser(parser.NewParser(
		parser.WithBlockParsers(without(parser.DefaultBlockParsers(), parser.NewHTMLBlockParser())...),
		parser.WithInlineParsers(without(parser.DefaultInlineParsers(), parser.NewRawHTMLParser())...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...),
		parser.WithASTTransformers(util.Prioritized(underTitle{}, 0)),
	)),
	goldmark.WithExtensions(extension.Table, extension.Linkify),
)

func without(parsers []util.PrioritizedValue, unwanted any) []util.PrioritizedValue {
	return slices.DeleteFunc(parsers, func(p util.PrioritizedValue) bool { return p.Value == unwanted })
}

// underTitle puts headings below the page's own, and opens links beside the test.
type underTitle struct{}

func (underTitle) Transform(document *ast.Document, _ text.Reader, _ parser.Context) {
	_ = ast.Walk(document, func(n ast.Node, _ bool) (ast.WalkStatus, error) {
		switch n := n.(type) {
		case *ast.Heading:
			n.Level = max(n.Level, 2)
		case *ast.Link, *ast.AutoLink:
			n.SetAttributeString("target", "_blank")
		}
		return ast.WalkContinue, nil
	})
}

// Prose renders Markdown, or nothing for no text.
func Prose(source string) templ.Component {
	return templ.ComponentFunc(func(_ context.Context, w io.Writer) error {
		if source == "" {
			return nil
		}
		var html strings.Builder
		if err := markdown.Convert([]byte(source), &html); err != nil {
			return err
		}
		_, err := io.WriteString(w, `<div class="prose">`+html.String()+`</div>`)
		return err
	})
}
