// Package recruit changes who may start an experiment: its state, quota, panel and personal links.
package recruit

import (
	"context"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"auricle/internal/fault"
	"auricle/internal/store"
)

// Service recruits for the experiments in a database.
type Service struct{ DB *store.DB }

// Edit changes an experiment's recruitment, unless the result is not valid.
func (s Service) Edit(ctx context.Context, id string, edit func(*store.Recruitment) error) error {
	return s.DB.EditRecruitment(ctx, id, func(r *store.Recruitment) error {
		if err := edit(r); err != nil {
			return err
		}
		return check(r)
	})
}

const mostPlaces = 1_000_000

var parameterName = regexp.MustCompile(`^[\w.-]{1,64}$`)

func check(r *store.Recruitment) error {
	switch {
	case !slices.Contains([]string{store.Recruiting, store.Paused, store.Closed}, r.State):
		return fault.New(fault.Invalid, "%q is not a state\n  fix: use open, paused or closed", r.State)
	case r.Quota < 0 || r.Quota > mostPlaces:
		return fault.New(fault.Invalid, "the quota must be from 1 to %d, or 0 for none", mostPlaces)
	case !parameterName.MatchString(r.Panel.Parameter):
		return fault.New(fault.Invalid, "%q cannot be the name of a link's parameter\n  fix: give the name alone, such as PROLIFIC_PID", r.Panel.Parameter)
	}
	for _, c := range []*store.Completion{&r.Panel.Finished, &r.Panel.ScreenedOut, &r.Panel.Declined} {
		if err := checkCompletion(c); err != nil {
			return err
		}
	}
	return nil
}

func checkCompletion(c *store.Completion) (err error) {
	if c.Code = strings.TrimSpace(c.Code); c.Code != "" {
		if _, err := fault.Line("a completion code", c.Code, 100); err != nil {
			return err
		}
	}
	if c.URL = strings.TrimSpace(c.URL); c.URL == "" {
		return nil
	}
	if u, err := url.Parse(c.URL); err != nil || u.Host == "" || u.Scheme != "https" && u.Scheme != "http" {
		return fault.New(fault.Invalid, "%q is not a web address\n  fix: copy the whole address, from https:// on", c.URL)
	}
	_, err = fault.Line("a return address", c.URL, 2000)
	return err
}

const mostLinksAtOnce = 5000

// AddLinks makes a personal link for each label, and a count of further ones that are numbered.
func (s Service) AddLinks(ctx context.Context, id string, labels []string, numbered int) (added []string, err error) {
	if numbered < 0 || numbered > mostLinksAtOnce-len(labels) || len(labels)+numbered == 0 {
		return nil, fault.New(fault.Invalid, "give some labels or a number, for up to %d links at a time", mostLinksAtOnce)
	}
	existing, err := s.DB.PersonalLinks(ctx, id)
	if err != nil {
		return nil, err
	}
	taken := map[string]bool{}
	for _, link := range existing {
		taken[link.Label] = true
	}
	for i, label := range labels {
		if label, err = fault.Line(fmt.Sprintf("label %d", i+1), label, 200); err != nil {
			return nil, err
		}
		if taken[label] {
			return nil, fault.New(fault.Conflict, "the label %q is used twice, so no links were made", label)
		}
		taken[label], added = true, append(added, label)
	}
	// A label that has had a session would lead to that session, even if its link was removed.
	sessions, err := s.DB.Sessions(ctx, id)
	if err != nil {
		return nil, err
	}
	for _, session := range sessions {
		taken[session.Participant] = true
	}
	for n := 1; len(added) < len(labels)+numbered; n++ {
		if label := fmt.Sprintf("P%03d", n); !taken[label] {
			added = append(added, label)
		}
	}
	return added, s.DB.AddPersonalLinks(ctx, id, added)
}
