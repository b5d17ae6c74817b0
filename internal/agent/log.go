package agent

import (
	"slices"

	"auricle/internal/agent/protocol"
)

const keptLogs = 64

// deckLog outlives its page. The Lab's mutex guards it.
type deckLog struct {
	deck string
	protocol.Log
}

func (l *Lab) findLog(deck string) int {
	return slices.IndexFunc(l.logs, func(log *deckLog) bool { return log.deck == deck })
}

// openLog starts a deck's log, or continues it.
func (l *Lab) openLog(c protocol.Load, gainDB float64) *deckLog {
	log := &deckLog{deck: c.Deck}
	if i := l.findLog(c.Deck); i >= 0 {
		log = l.logs[i]
		l.logs = slices.Delete(l.logs, i, i+1)
	}
	l.logs = append(l.logs[max(0, len(l.logs)-keptLogs+1):], log)
	log.RateHz, log.Sounds, log.GainDB = l.rig.RateHz, c.Sounds, gainDB
	log.Entries = append(log.Entries, protocol.Entry{What: protocol.EntryLoad})
	return log
}

// collect moves what the callback has noted into the log.
func (l *Lab) collect(p *page) {
	for _, entry := range p.Drain() {
		p.log.Entries = append(p.log.Entries, entry)
		switch entry.What {
		case protocol.EntryEnded:
			l.emit(protocol.Ended{Deck: p.log.deck, Slot: entry.Slot})
		case protocol.EntryDropout:
			p.log.Dropouts++
		}
	}
	limited := l.stream.LimitedFrames()
	p.log.LimitedFrames += limited - p.limited
	p.limited = limited
}

func (log *deckLog) noteMute(reason string, frame int64) {
	log.Entries = append(log.Entries, protocol.Entry{What: protocol.EntryMuted, Frame: frame, Detail: reason})
}

func (l *Lab) log(deck string) (protocol.Log, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.catchUp()
	i := l.findLog(deck)
	if i < 0 {
		return protocol.Log{}, protocol.Errorf(protocol.CodeNoDeck, "the agent has no log of this page, as after a restart")
	}
	log := l.logs[i].Log
	log.Entries = slices.Clone(log.Entries)
	return log, nil
}
