-- +goose Up
-- A preview is not a session and stores no answers, so no count or export can take it in.
CREATE TABLE previews (
    token         text PRIMARY KEY,
    experiment_id text NOT NULL REFERENCES experiments ON DELETE CASCADE,
    file_name     text NOT NULL,
    source        bytea NOT NULL,
    manifest      jsonb NOT NULL,
    plan          jsonb NOT NULL,
    position      integer NOT NULL DEFAULT 0,
    status        text NOT NULL DEFAULT 'active',
    volume_db     double precision NOT NULL DEFAULT 0,
    expires_at    timestamptz NOT NULL
);
