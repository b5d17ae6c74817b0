package site

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"auricle/internal/blobs"
	"auricle/internal/render"
)

// Needs gives the audio of each published version, under a name for people.
type Needs map[string][]blobs.Object

// Needs reads what the storage has to hold. Audio is stored before its version, so a listing made later has it all.
func (s *Site) Needs(ctx context.Context) (Needs, error) {
	needs := Needs{}
	return needs, s.DB.Manifests(ctx, func(id string, version int, text []byte) error {
		var m render.Manifest
		if err := json.Unmarshal(text, &m); err != nil {
			return fmt.Errorf("the manifest of version %d of %s: %w", version, id, err)
		}
		hashes := slices.Collect(maps.Values(m.Files))
		for _, stimulus := range m.Stimuli {
			hashes = append(hashes, stimulus.Audio, stimulus.Served)
		}
		name := fmt.Sprintf("%s (version %d)", id, version)
		for _, hash := range hashes {
			if hash != "" {
				needs[name] = append(needs[name], blobs.ObjectOf(hash))
			}
		}
		return nil
	})
}

// Unmet names the versions whose audio is not all among the objects, or is "" if there are none.
func (n Needs) Unmet(objects map[blobs.Object]bool) string {
	var names []string
	for _, name := range slices.Sorted(maps.Keys(n)) {
		if slices.ContainsFunc(n[name], func(o blobs.Object) bool { return !objects[o] }) {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}

// CheckAudio makes sure that the storage lists all audio of the published versions.
func (s *Site) CheckAudio(ctx context.Context) (objects map[blobs.Object]bool, err error) {
	needs, err := s.Needs(ctx)
	if err != nil {
		return nil, err
	}
	if objects, err = s.Audio.Objects(ctx); err != nil {
		return nil, err
	}
	if unmet := needs.Unmet(objects); unmet != "" {
		return objects, fmt.Errorf("audio of %s is not in the storage\n  fix: give every server and command the same --data folder or --s3-url; if files were lost, restore a backup", unmet)
	}
	return objects, nil
}
