-- +goose Up
CREATE TABLE rigs (
    id              bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    paired_by       bigint REFERENCES users ON DELETE SET NULL,
    code_hash       text UNIQUE, -- until the code is used
    code_expires_at timestamptz,
    token_hash      text UNIQUE, -- until the token is revoked
    description     jsonb, -- from the first pairing on
    tablet_link     text NOT NULL UNIQUE,
    link            text NOT NULL DEFAULT '', -- the open connection, on whichever server holds it
    boot            text NOT NULL DEFAULT '',
    seen_at         timestamptz NOT NULL DEFAULT now(),
    wiring          jsonb,
    session_id      bigint REFERENCES sessions ON DELETE SET NULL, -- who sits in it
    handed_over     boolean NOT NULL DEFAULT false -- whether their browser may play on it
);

-- What a session on a rig has besides its row in sessions.
CREATE TABLE seats (
    session_id bigint PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    rig_id     bigint NOT NULL REFERENCES rigs,
    rig        jsonb NOT NULL, -- as it was at the start
    revision   integer NOT NULL DEFAULT 1, -- counts changes to the measurements
    rendered   integer NOT NULL DEFAULT 0, -- the revision that rendering was made from
    rendering  jsonb,
    curves     jsonb, -- the error curves of the frozen rendering, once a report has asked for them
    frozen     boolean NOT NULL DEFAULT false,
    gain       jsonb NOT NULL DEFAULT '{}',
    trouble    text NOT NULL DEFAULT ''
);

-- The files that a session's rig may fetch. Audio that comes from a subject's ears is kept
-- here, so that one commit erases it with them. Without data, the file is in the audio store.
CREATE TABLE seat_files (
    session_id bigint NOT NULL REFERENCES seats ON DELETE CASCADE,
    sha256     text NOT NULL,
    data       bytea,
    PRIMARY KEY (sha256, session_id)
);
ALTER TABLE seat_files ALTER data SET STORAGE EXTERNAL; -- float samples do not compress
CREATE INDEX ON seat_files (session_id);

CREATE TABLE measurements (
    session_id bigint NOT NULL REFERENCES seats ON DELETE CASCADE,
    name       text NOT NULL,
    sha256     text NOT NULL,
    uploaded   boolean NOT NULL,
    saved_at   timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (session_id, name),
    FOREIGN KEY (sha256, session_id) REFERENCES seat_files ON DELETE CASCADE
);

-- The latest attempt at each measurement, good or not.
CREATE TABLE takes (
    session_id bigint NOT NULL REFERENCES seats ON DELETE CASCADE,
    name       text NOT NULL,
    result     jsonb NOT NULL,
    PRIMARY KEY (session_id, name)
);

-- What the agent played on each page. A page has one row for each run of the agent.
CREATE TABLE playback_logs (
    session_id bigint NOT NULL REFERENCES seats ON DELETE CASCADE,
    page       integer NOT NULL,
    boot       text NOT NULL,
    log        jsonb NOT NULL,
    complete   boolean NOT NULL,
    begun_at   timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (session_id, page, boot)
);
