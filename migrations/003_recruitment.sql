-- +goose Up
ALTER TABLE experiments
    ADD recruitment jsonb NOT NULL DEFAULT '{"state": "open", "open_link": true, "panel": {"parameter": "PROLIFIC_PID"}}',
    ADD kiosk_link text NOT NULL UNIQUE DEFAULT replace(gen_random_uuid()::text, '-', '');

CREATE TABLE personal_links (
    link          text PRIMARY KEY,
    experiment_id text NOT NULL REFERENCES experiments ON DELETE CASCADE,
    label         text NOT NULL,
    number        bigint GENERATED ALWAYS AS IDENTITY,
    UNIQUE (experiment_id, label)
);

ALTER TABLE sessions
    ADD entry text NOT NULL DEFAULT 'open', -- the kind of link that it came by
    ADD participant text NOT NULL DEFAULT '', -- the panel's id, or the personal link's label
    ADD excluded text NOT NULL DEFAULT ''; -- the reason, if it is
CREATE UNIQUE INDEX ON sessions (experiment_id, entry, participant) WHERE participant <> '';

-- What was decided about subjects. After an erasure, its row is all that is left of one.
CREATE TABLE decisions (
    id               bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    experiment_id    text NOT NULL REFERENCES experiments,
    version          integer NOT NULL,
    subject          text NOT NULL,
    simulated        boolean NOT NULL,
    action           text NOT NULL,
    reason           text NOT NULL,
    by_name          text NOT NULL, -- empty for the subject
    at               timestamptz NOT NULL DEFAULT now(),
    -- An erased session's address still says so, and its panel participant cannot start again.
    token_hash       bytea UNIQUE,
    participant_hash bytea
);
CREATE INDEX ON decisions (experiment_id, participant_hash);
