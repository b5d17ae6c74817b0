package trial

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Block holds the settings that all methods share, and schedules their trials.
type Block struct {
	ID           string `json:"id" doc:"The step's name in the export and the report, which takes steps of one name together. Default: its method."`
	Title        string `json:"title" doc:"The heading of each trial."`
	Instructions string `json:"instructions" doc:"Markdown shown on each trial, in place of the standard instructions."`

	PerMaterial []wording `json:"per_material" doc:"A title or instructions for the trials of one material, by its name."`

	Training     bool    `json:"training" doc:"Start by having the subject hear every sound."`
	Practice     int     `json:"practice" min:"0" max:"100" doc:"The number of practice trials, which are not counted."`
	Repetitions  int     `json:"repetitions" min:"1" max:"1000" doc:"How often each item is presented."`
	Order        Order   `json:"order" enum:"random,fixed,latin_square" doc:"The order of the items."`
	Pick         int     `json:"pick" min:"0" doc:"Give each subject only this many of the items, keeping their coverage even. 0 gives all."`
	Comment      bool    `json:"comment" doc:"Offer a comment box on each trial."`
	BreakEvery   int     `json:"break_every" min:"0" doc:"Take a break after this many trials. 0 takes none."`
	BreakSeconds float64 `json:"break_seconds" min:"0" max:"3600" doc:"The shortest length of those breaks."`
	Playback

	// Columns names the columns that only this method's rows have.
	Columns []string

	items []Item
}

// NewBlock returns the defaults: one practice trial, then each item once in random order.
func NewBlock(playback Playback, columns ...string) Block {
	return Block{Practice: 1, Repetitions: 1, Order: Random, BreakSeconds: 60, Playback: playback, Columns: columns}
}

// Shared implements that part of Method.
func (b *Block) Shared() *Block { return b }

// Item is what one trial is about. It is the same for every subject.
type Item struct {
	Name, Material string
	Stimuli        []Stimulus
}

// Register checks the shared settings against the method's items and has their stimuli rendered.
func (b *Block) Register(c *Checker, items []Item) {
	if !c.Admits(len(items)) {
		return
	}
	b.ID, b.items, c.items = c.StepID, items, c.items+len(items)
	for i := range b.PerMaterial {
		c.Material(&b.PerMaterial[i].Material)
	}
	named := map[string]bool{}
	for _, item := range items {
		c.Use(item.Stimuli...)
		if named[item.Name] {
			c.Problem(nil, fmt.Sprintf("two trials would both be called %q", item.Name), "rename a material or a condition")
		}
		named[item.Name] = true
	}
	if b.Pick > len(items) && len(items) > 0 {
		c.Problem(&b.Pick, fmt.Sprintf("pick is %d, but %s has only %d items", b.Pick, c.StepID, len(items)), "pick fewer, or remove it to give all")
	}
}

// Items returns this subject's share of the registered items.
func (b *Block) Items(p *Planner) []Item { return Share(p, b.ID+"/pick", b.Pick, b.items) }

// Section is a run of trials, such as those of one attribute.
type Section struct {
	Name  string
	Items []Item
	// Introduced sections start with a page of their own.
	Introduced bool
}

// dealer fills in the sounds and the key of one trial. Turns count up through the repetitions
// of an item and on through the section, from a random start; they are not the order of
// presentation. So turn%2, turn/2%2 and turn%3 give balanced arrangements that cannot be foreseen.
type dealer func(item Item, turn int) Page

// PlanItems schedules the subject's items as one section.
func (b *Block) PlanItems(p *Planner, deal dealer) []Page {
	return b.Schedule(p, []Section{{Items: b.Items(p)}}, deal)
}

// Schedule lays out training, practice, and each section's trials with their breaks.
func (b *Block) Schedule(p *Planner, sections []Section, deal dealer) []Page {
	if b.tooMany(p, sections) {
		return nil
	}
	var pages []Page
	if b.Training {
		pages = training(p, sections)
	}
	sections = slices.DeleteFunc(slices.Clone(sections), func(s Section) bool { return len(s.Items) == 0 })
	counted := 0
	for i, section := range sections {
		if b.breakAfter(counted) {
			pages = append(pages, Page{Kind: Break})
		}
		if section.Introduced {
			pages = append(pages, Page{Kind: Intro, Section: section.Name})
		}
		if i == 0 {
			items := Shuffled(p, section.Items)
			for n := range b.Practice {
				pages = append(pages, dealt(deal, Practice, section, items[n%len(items)], p.IntN(turnCycle)))
			}
		}
		for n, page := range b.trials(p, section, deal) {
			if n > 0 && b.breakAfter(counted) {
				pages = append(pages, Page{Kind: Break})
			}
			pages = append(pages, page)
			counted++
		}
	}
	number(pages)
	return pages
}

func (b *Block) breakAfter(trials int) bool {
	return b.BreakEvery > 0 && trials > 0 && trials%b.BreakEvery == 0
}

// turnCycle is a multiple of every dealer's number of arrangements.
const turnCycle = 12

func (b *Block) trials(p *Planner, section Section, deal dealer) []Page {
	items := Arrange(p, b.Order, b.ID+"/order/"+section.Name, section.Items)
	start := p.IntN(turnCycle)
	if b.Repetitions%2 == 0 {
		start -= start % 2 // keeps each item's turns in whole pairs
	}
	pages := make([]Page, len(items)*b.Repetitions)
	for place, i := range dealingOrder(p, items) {
		for round, turn := range p.Perm(b.Repetitions) {
			pages[round*len(items)+i] = dealt(deal, Counted, section, items[i], start+place*b.Repetitions+turn)
		}
	}
	if b.Order == Random {
		pages = Shuffled(p, pages)
	}
	seen := map[string]int{}
	for i := range pages {
		seen[pages[i].Item]++
		pages[i].Repetition = seen[pages[i].Item]
	}
	return pages
}

// dealingOrder lists the items' indices in the order in which they take their turns. Items of
// one condition are neighbours, so that arrangements are balanced for each condition too.
// Pairs of identical sounds come last, since every arrangement of them is the same.
func dealingOrder(p *Planner, items []Item) []int {
	order := p.Perm(len(items))
	rank, ofCondition := make([]int, len(items)), map[string]int{}
	for _, i := range order {
		stimuli := items[i].Stimuli
		last := stimuli[len(stimuli)-1]
		if ofCondition[last.Condition] == 0 {
			ofCondition[last.Condition] = len(ofCondition) + 1
		}
		rank[i] = ofCondition[last.Condition]
		if len(stimuli) == 2 && stimuli[0] == last {
			rank[i] = len(items) + 1
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return rank[a] - rank[b] })
	return order
}

func dealt(deal dealer, kind Kind, section Section, item Item, turn int) Page {
	page := deal(item, turn)
	page.Kind, page.Section, page.Item, page.Material = kind, section.Name, item.Name, item.Material
	return page
}

// training gives each material a page with all of its sounds, unnamed and shuffled.
func training(p *Planner, sections []Section) []Page {
	var materials []string
	stimuli := map[string][]Stimulus{}
	for _, section := range sections {
		for _, item := range section.Items {
			if stimuli[item.Material] == nil {
				materials = append(materials, item.Material)
			}
			for _, s := range item.Stimuli {
				if !slices.Contains(stimuli[item.Material], s) {
					stimuli[item.Material] = append(stimuli[item.Material], s)
				}
			}
		}
	}
	var pages []Page
	for _, material := range Shuffled(p, materials) {
		pages = append(pages, Page{Kind: Training, Material: material, Sounds: Slots(Shuffled(p, stimuli[material])...)})
	}
	return pages
}

func number(pages []Page) {
	count := map[Kind]int{}
	for i := range pages {
		count[pages[i].Kind]++
		pages[i].Number = count[pages[i].Kind]
	}
	for i := range pages {
		pages[i].Of = count[pages[i].Kind]
	}
}

// Present returns the view of any page of a method: the shared pages itself, and the
// method's own with the shared settings applied.
func Present(m Method, page Page, w Words) View {
	b := m.Shared()
	switch page.Kind {
	case Break:
		return BreakView(b.BreakSeconds, w)
	case Training:
		playback := b.Playback
		playback.Listen, playback.Waveform = ListenStart, false
		return View{
			Task: string(Training), Caption: w("page_of", "n", page.Number, "total", page.Of),
			Title: w("training_title"), Text: w("training_text"), Sounds: Buttons(page, w), Playback: playback,
		}
	}
	v := m.View(page, w)
	if page.Kind == Intro {
		return View{Task: string(Intro), Caption: w("part_of", "n", page.Number, "total", page.Of), Title: v.Title, Text: v.Text, Hint: w("intro_hint")}
	}
	title, instructions := b.wording(page.Material)
	v.Playback, v.Title = b.Playback, cmp.Or(title, v.Title, b.Title, w("trial_title"))
	if v.Sounds == nil {
		v.Sounds = Buttons(page, w)
	}
	if instructions != "" {
		v.Text, v.Hint = strings.TrimSpace(v.Text+"\n\n"+instructions), ""
	}
	v.Caption = w("trial_of", "n", page.Number, "total", page.Of)
	if page.Kind == Practice {
		v.Caption = w("practice_caption")
	}
	if b.Comment {
		v.Questions = append(v.Questions, Question{ID: CommentID, Input: LongText, Prompt: w("comment"), Optional: true})
	}
	return v
}

// BreakView is a rest of at least the given length.
func BreakView(seconds float64, w Words) View {
	return View{Task: string(Break), Title: w("break_title"), Text: w("break_text"), WaitSeconds: seconds}
}
