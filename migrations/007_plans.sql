-- +goose Up
-- The analysis plans saved for a version. The newest is the one in use.
CREATE TABLE plans (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    experiment_id text NOT NULL,
    version       integer NOT NULL,
    plan          jsonb NOT NULL,
    by_name       text NOT NULL,
    saved_at      timestamptz NOT NULL DEFAULT now(),
    -- How many had answered by then. Erasing them later cannot make a plan look early.
    people        integer NOT NULL,
    simulated     integer NOT NULL,
    FOREIGN KEY (experiment_id, version) REFERENCES versions ON DELETE CASCADE
);
CREATE INDEX ON plans (experiment_id, version);
CREATE TRIGGER frozen BEFORE UPDATE ON plans FOR EACH ROW EXECUTE FUNCTION refuse_update();
