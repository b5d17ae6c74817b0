package store

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"auricle/experiments/trial"
)

// Entry is the kind of link that a session came by.
type Entry string

// The kinds of link. Panel is the open link with a participant's id.
const (
	ByOpenLink     Entry = "open"
	ByPanel        Entry = "panel"
	ByPersonalLink Entry = "personal"
	ByKiosk        Entry = "kiosk"
)

// The states of recruitment.
const (
	Recruiting = "open"
	Paused     = "paused"
	Closed     = "closed"
)

// Recruitment says who may start an experiment. Its JSON form is stored.
type Recruitment struct {
	State    string `json:"state" enum:"open,paused,closed" doc:"Sessions under way can finish in any state."`
	Quota    int    `json:"quota" doc:"The number of places, or 0 for no limit."`
	OpenLink bool   `json:"open_link" doc:"Whether the open link takes new subjects."`
	Kiosk    bool   `json:"kiosk" doc:"Whether the kiosk link takes new subjects."`
	Panel    Panel  `json:"panel"`
}

// Panel says how subjects come from a panel such as Prolific, and go back to it.
type Panel struct {
	Parameter   string     `json:"parameter" doc:"The query parameter of the open link that holds a participant's id."`
	Required    bool       `json:"required" doc:"Turn away those who come to the open link without an id."`
	Finished    Completion `json:"finished"`
	ScreenedOut Completion `json:"screened_out"`
	Declined    Completion `json:"declined"`
}

// Completion is what a subject is given at the end.
type Completion struct {
	Code string `json:"code"`
	URL  string `json:"url" doc:"Where to send the subject. In settings, {id} stands for the participant's id."`
}

// Completion returns what goes with a session's status, which for an active one is nothing.
func (p Panel) Completion(status trial.Status) Completion {
	return map[trial.Status]Completion{trial.Finished: p.Finished, trial.ScreenedOut: p.ScreenedOut, trial.Declined: p.Declined}[status]
}

// Doors is an experiment's recruitment, with the secret part of its kiosk's address.
type Doors struct {
	Recruitment Recruitment
	KioskLink   string
}

// Doors returns how an experiment recruits.
func (db *DB) Doors(ctx context.Context, id string) (Doors, error) {
	d, err := one[Doors](ctx, db, `SELECT recruitment, kiosk_link FROM experiments WHERE id = $1`, id)
	return d, found(err, fmt.Sprintf("experiment called %q", id))
}

// EditRecruitment changes the settings under a lock, so that two edits of different ones both hold.
func (db *DB) EditRecruitment(ctx context.Context, id string, edit func(*Recruitment) error) error {
	return pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		var r Recruitment
		if err := tx.QueryRow(ctx, `SELECT recruitment FROM experiments WHERE id = $1 FOR NO KEY UPDATE`, id).Scan(&r); err != nil {
			return found(err, "such experiment")
		}
		if err := edit(&r); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, `UPDATE experiments SET recruitment = $2 WHERE id = $1`, id, r)
		return err
	})
}

// Entrance is where a link leads.
type Entrance struct {
	ExperimentID string
	Version      int
	Recruitment  Recruitment
	Entry        Entry
	// Participant is a personal link's label, or a panel's id.
	Participant string
}

// Entrance follows any kind of link to a published experiment.
func (db *DB) Entrance(ctx context.Context, link string) (Entrance, error) {
	e, err := one[Entrance](ctx, db, `
		SELECT id, version, recruitment, entry, label FROM experiments JOIN (
			SELECT id, 'open' AS entry, '' AS label FROM experiments WHERE link = $1
			UNION ALL SELECT id, 'kiosk', '' FROM experiments WHERE kiosk_link = $1
			UNION ALL SELECT experiment_id, 'personal', label FROM personal_links WHERE link = $1
		) l USING (id) WHERE version > 0`, link)
	return e, found(err, "test at this link")
}

// PersonalLink is a link that one subject can use, with their session if they have begun.
type PersonalLink struct {
	Label   string       `json:"label"`
	Link    string       `json:"link" doc:"The secret part of its address."`
	Subject string       `json:"subject" doc:"Empty until the link is used."`
	Status  trial.Status `json:"status" doc:"Empty until the link is used."`
}

// PersonalLinks lists an experiment's personal links, oldest first.
func (db *DB) PersonalLinks(ctx context.Context, id string) ([]PersonalLink, error) {
	return all[PersonalLink](ctx, db, `
		SELECT label, link, coalesce(subject, ''), coalesce(status, '') FROM personal_links l
		LEFT JOIN sessions s ON s.experiment_id = l.experiment_id AND entry = 'personal' AND participant = label AND participant <> ''
		WHERE l.experiment_id = $1 ORDER BY number`, id)
}

// AddPersonalLinks makes a link for each label, or none at all.
func (db *DB) AddPersonalLinks(ctx context.Context, id string, labels []string) error {
	links := make([]string, len(labels))
	for i := range links {
		links[i] = newLink()
	}
	_, err := db.pool.Exec(ctx, `INSERT INTO personal_links (experiment_id, link, label) SELECT $1, * FROM unnest($2::text[], $3::text[])`, id, links, labels)
	return unique(err, "a link with one of these labels")
}

// RemovePersonalLink stops a link from working. A session that it started stays.
func (db *DB) RemovePersonalLink(ctx context.Context, id, link string) error {
	return db.change(ctx, "such link", `DELETE FROM personal_links WHERE experiment_id = $1 AND link = $2`, id, link)
}
