// Package jobs lists the kinds of background work, which any server or worker may do.
//
// To add a kind, declare a struct with JSON fields and a Kind method, write a function that does
// it, and add a line to Work. Then ask for it with store.DB.Enqueue. A kind's name and fields
// outlive an upgrade. Jobs are not in backups, so keep what matters in a table of your own.
package jobs

import (
	"context"
	"log/slog"

	"auricle/internal/drafts"
	"auricle/internal/labs"
	"auricle/internal/publish"
	"auricle/internal/store"
)

// Work does jobs until the context ends.
func Work(ctx context.Context, c *publish.Catalogue, log *slog.Logger) error {
	return c.DB.Work(ctx, log,
		store.Handle(func(ctx context.Context, job store.PublishJob) error {
			return drafts.Service{Catalogue: c}.Publish(ctx, job.Experiment)
		}),
		store.Handle(labs.Service{Catalogue: c}.Render),
	)
}
