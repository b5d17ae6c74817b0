-- +goose Up
-- Each user's uploads. The content is in the audio store, under its hash.
CREATE TABLE library_files (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    user_id    bigint NOT NULL REFERENCES users ON DELETE CASCADE,
    name       text NOT NULL,
    sha256     text NOT NULL,
    facts      jsonb NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    UNIQUE (user_id, name, sha256)
);

-- Every save of a draft. The draft is the newest revision that was not set aside.
CREATE TABLE revisions (
    experiment_id text NOT NULL REFERENCES experiments ON DELETE CASCADE,
    number        integer NOT NULL,
    source        text NOT NULL,
    files         jsonb NOT NULL, -- the hash of each file that it may read, by path
    author        text NOT NULL,
    set_aside     boolean NOT NULL, -- it lost to a save that came first
    version       integer NOT NULL, -- the published version that it is known to equal, or 0
    saved_at      timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (experiment_id, number)
);

-- The latest request to publish each draft, and how far it has got.
CREATE TABLE publications (
    experiment_id text PRIMARY KEY REFERENCES experiments ON DELETE CASCADE,
    revision      integer NOT NULL,
    status        text NOT NULL DEFAULT 'running',
    stage         text NOT NULL DEFAULT '',
    done          integer NOT NULL DEFAULT 0,
    total         integer NOT NULL DEFAULT 0,
    version       integer NOT NULL DEFAULT 0,
    error         text NOT NULL DEFAULT '',
    updated_at    timestamptz NOT NULL DEFAULT now()
);
