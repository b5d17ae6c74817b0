-- +goose Up
-- A session's plan has a row for each page, so that a request costs the same however long the plan is.
CREATE TABLE planned_pages (
    session_id bigint NOT NULL REFERENCES sessions ON DELETE CASCADE,
    number     integer NOT NULL, -- from 0
    page       jsonb NOT NULL,
    PRIMARY KEY (session_id, number)
);
INSERT INTO planned_pages SELECT s.id, p.n - 1, p.page FROM sessions s, jsonb_array_elements(s.plan) WITH ORDINALITY p (page, n);
CREATE TRIGGER frozen BEFORE UPDATE ON planned_pages FOR EACH ROW EXECUTE FUNCTION refuse_update();

-- Each answer updates its session. With room left on the page, no index has to follow.
ALTER TABLE sessions DROP plan, SET (fillfactor = 70);

-- Audio of a published version that is lost and could not be made again.
CREATE TABLE outages (
    experiment_id text NOT NULL,
    version       integer NOT NULL,
    stimulus      text NOT NULL,
    hash          text NOT NULL,
    played        boolean NOT NULL, -- what browsers get, as opposed to a master
    cause         text NOT NULL,
    PRIMARY KEY (experiment_id, version, hash),
    FOREIGN KEY (experiment_id, version) REFERENCES versions
);

-- Where the server that started last is reached, for the commands that print links.
CREATE TABLE server_address (
    single boolean PRIMARY KEY DEFAULT true CHECK (single),
    url    text NOT NULL
);
