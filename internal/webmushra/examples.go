package webmushra

import (
	"fmt"
	"path"
	"strings"

	"golang.org/x/net/html"

	"auricle/experiments/trial"
)

// examplePage is a page of text with audio elements, which become buttons below the text.
type examplePage struct {
	heading
	sounds []*sound
}

// readGeneric reads a page of text. Where it has several sounds, each leaves its button's letter in its place.
func (im *importer) readGeneric(page *node) part {
	content := page.get("content")
	document := parseHTML(content.string())
	var players []*html.Node
	var sounds []*sound
	for n := range document.Descendants() {
		if n.Type != html.ElementNode || n.Data != "audio" || !isShown(n) {
			continue
		}
		if s := im.example(n, content.line); s != nil {
			players, sounds = append(players, n), append(sounds, s)
		}
	}
	for i, slot := range trial.Slots(make([]trial.Stimulus, len(players))...) {
		mark := &html.Node{Type: html.TextNode, Data: " "}
		if len(players) > 1 {
			mark.Data = " (" + slot.Slot + ") "
		}
		players[i].Parent.InsertBefore(mark, players[i])
		players[i].Parent.RemoveChild(players[i])
	}
	h := heading{plainText(page.get("name").string()), im.markdownOf(document, content)}
	if sounds == nil {
		return part{step: newMap("page", h.page())}
	}
	im.note(content.line, "the sounds in a page's text are played by buttons below it", "give them labels, under the page's sounds")
	return part{examples: &examplePage{h, sounds}}
}

func isShown(n *html.Node) bool {
	for ; n != nil; n = n.Parent {
		if isUnseen(n) {
			return false
		}
	}
	return true
}

// example returns the first of an audio element's sources that can be read, as a browser would.
// Having none does not stop the import, since no rating depends on it.
func (im *importer) example(audio *html.Node, line int) *sound {
	sources := []string{attribute(audio, "src")}
	for child := range audio.ChildNodes() {
		sources = append(sources, attribute(child, "src"))
	}
	var failure error
	for _, source := range sources {
		if source == "" || strings.HasPrefix(source, "data:") {
			continue
		}
		s, err := im.open(source, line)
		if err == nil {
			return s
		}
		failure = err
	}
	if failure != nil {
		cause, fix := causeAndFix(failure)
		im.note(line, fmt.Sprintf("a sound in the text cannot be played: %s", cause), fix)
	}
	return nil
}

// exampleSettings writes the page's step, whose sounds become materials.
func (w *writer) exampleSettings(p *examplePage) *mapping {
	var materials []string
	for _, s := range p.sounds {
		materials = append(materials, w.materialOf(s))
	}
	return p.page().set("sounds", materials)
}

func exampleName(s *sound) string {
	return fileName(strings.TrimSuffix(path.Base(s.From), path.Ext(s.From)), "example")
}
