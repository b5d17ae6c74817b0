-- +goose Up
CREATE TABLE experiments (
    id         text PRIMARY KEY,
    link       text NOT NULL UNIQUE,
    version    integer NOT NULL, -- the one that new subjects get
    subjects   integer NOT NULL DEFAULT 0, -- counters for subject names, never reused
    simulated  integer NOT NULL DEFAULT 0,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE versions (
    experiment_id text NOT NULL REFERENCES experiments,
    number        integer NOT NULL,
    digest        text NOT NULL, -- of the file's settings and all of its audio
    title         text NOT NULL,
    file_name     text NOT NULL,
    source        bytea NOT NULL,
    manifest      jsonb NOT NULL,
    published_at  timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (experiment_id, number),
    UNIQUE (experiment_id, digest)
);

CREATE TABLE sessions (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    token         text NOT NULL UNIQUE,
    experiment_id text NOT NULL,
    version       integer NOT NULL,
    subject       text NOT NULL,
    simulated     boolean NOT NULL,
    seed          bigint NOT NULL,
    group_name    text NOT NULL,
    plan          jsonb NOT NULL,
    pages         integer NOT NULL,
    position      integer NOT NULL DEFAULT 0, -- the page to answer next
    status        text NOT NULL DEFAULT 'active',
    flags         text[] NOT NULL DEFAULT '{}',
    volume_db     double precision NOT NULL DEFAULT 0,
    started_at    timestamptz NOT NULL DEFAULT now(),
    answered_at   timestamptz NOT NULL DEFAULT now(), -- the last answer, or else the start
    FOREIGN KEY (experiment_id, version) REFERENCES versions,
    UNIQUE (experiment_id, subject)
);

-- The balanced choices that each session holds: its group, Latin-square rows and items.
CREATE TABLE draws (
    session_id bigint NOT NULL REFERENCES sessions ON DELETE CASCADE,
    name       text NOT NULL,
    option     integer NOT NULL,
    PRIMARY KEY (session_id, name, option)
);

CREATE TABLE answers (
    session_id  bigint NOT NULL REFERENCES sessions ON DELETE CASCADE,
    page        integer NOT NULL,
    answer      jsonb NOT NULL,
    browser     text NOT NULL,
    received_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (session_id, page)
);

-- +goose StatementBegin
CREATE FUNCTION refuse_update() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'rows of % are never rewritten', TG_TABLE_NAME;
END
$$;
-- +goose StatementEnd
CREATE TRIGGER frozen BEFORE UPDATE ON versions FOR EACH ROW EXECUTE FUNCTION refuse_update();
CREATE TRIGGER frozen BEFORE UPDATE ON answers FOR EACH ROW EXECUTE FUNCTION refuse_update();

CREATE TABLE secrets (
    name  text PRIMARY KEY,
    value text NOT NULL
);

CREATE TABLE sign_ins (
    token_hash text PRIMARY KEY,
    expires_at timestamptz NOT NULL
);
