package backup

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"time"

	"auricle/internal/blobs"
	"auricle/internal/site"
	"auricle/internal/store"
)

// Restore makes a new installation from the archive. The database is filled in one transaction,
// which commits after the last sound is stored: however this ends, there is a whole site or none.
func (a *Archive) Restore(ctx context.Context, c site.Config, log *slog.Logger, progress Progress) error {
	s, err := site.Create(ctx, c, log)
	if err != nil {
		return err
	}
	defer s.Close()
	err = s.DB.Restore(ctx, store.Restoration{
		Contents:     a.Contents,
		Open:         func(table string) (io.ReadCloser, error) { return a.zip.Open(tableFile(table)) },
		Foreign:      func(table string) { log.Warn("left out a table that is not Auricle's", "table", table) },
		BeforeCommit: func() error { return a.restoreAudio(ctx, s.Audio, progress) },
	})
	if err != nil {
		return err
	}
	return s.Migrate(context.WithoutCancel(ctx))
}

// restoreAudio takes back what it has added if it fails, which is most often for want of space.
func (a *Archive) restoreAudio(ctx context.Context, audio *blobs.Store, progress Progress) error {
	before, err := audio.Objects(ctx)
	if err != nil {
		return err
	}
	for i, o := range a.objects {
		data, err := a.read(audioFolder + string(o))
		if err == nil {
			err = cmp.Or(ctx.Err(), audio.Import(ctx, o, data))
		}
		if err != nil {
			undo, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
			defer cancel()
			for _, added := range a.objects[:i+1] {
				if !before[added] {
					_ = audio.Remove(undo, added) // one that stays is only a cached sound
				}
			}
			return fmt.Errorf("cannot store the audio, so nothing was restored: %w\n  fix: check the storage and its free space, and restore again", err)
		}
		progress("Restoring", i+1, len(a.objects))
	}
	return nil
}
