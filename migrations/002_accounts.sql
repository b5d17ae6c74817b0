-- +goose Up
-- An experiment exists, at version 0 and under this title, before it is first published.
ALTER TABLE experiments ADD title text NOT NULL DEFAULT '';

CREATE TABLE users (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name          text NOT NULL UNIQUE,
    role          text NOT NULL CHECK (role IN ('owner', 'experimenter', 'analyst')),
    password_hash text NOT NULL DEFAULT '', -- empty until one is chosen
    created_at    timestamptz NOT NULL DEFAULT now()
);
INSERT INTO users (name, role) VALUES ('owner', 'owner'); -- user 1, whom the console link signs in

CREATE TABLE grants (
    user_id       bigint NOT NULL REFERENCES users ON DELETE CASCADE,
    experiment_id text NOT NULL REFERENCES experiments ON DELETE CASCADE,
    role          text NOT NULL CHECK (role IN ('experimenter', 'analyst')),
    PRIMARY KEY (user_id, experiment_id)
);

-- Every secret that stands for a user, by its hash.
DROP TABLE sign_ins;
CREATE TABLE credentials (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    user_id    bigint NOT NULL REFERENCES users ON DELETE CASCADE,
    kind       text NOT NULL,
    hash       text NOT NULL UNIQUE,
    label      text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    used_at    timestamptz,
    expires_at timestamptz
);
CREATE INDEX ON credentials (user_id);

-- Tries at a password, counted by a hash of the name or browser that they came from.
CREATE TABLE attempts (
    bucket    text PRIMARY KEY,
    count     integer NOT NULL,
    resets_at timestamptz NOT NULL
);
CREATE INDEX ON attempts (resets_at);
