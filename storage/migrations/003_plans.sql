-- A run's plan is revision 1. Nothing is overwritten: an edit, a lock and an undo each add a revision.
CREATE TABLE revisions (
    run_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    made_by TEXT NOT NULL,
    made_at TIMESTAMP NOT NULL,
    change TEXT NOT NULL,        -- what was done, in words
    document TEXT NOT NULL,      -- plan.json, with its schema_version
    figures TEXT NOT NULL,       -- JSON; this and the next spare lists and charts from opening the plan
    contents TEXT NOT NULL,      -- JSON: each truck's lines, and what was left behind
    locked TEXT[] NOT NULL,
    undo INTEGER[] NOT NULL,     -- the revisions that undo goes back through, the nearest last
    redo INTEGER[] NOT NULL,
    PRIMARY KEY (run_id, number)
);

CREATE TABLE releases (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    plan_date DATE NOT NULL,
    released_by TEXT NOT NULL,
    released_at TIMESTAMP NOT NULL,
    balances TEXT NOT NULL,      -- JSON: the stock and credit taken, which a withdrawal gives back
    papers BLOB NOT NULL,        -- the day's ZIP as it was released
    withdrawn_by TEXT,
    withdrawn_at TIMESTAMP
);

-- What the standing releases have taken. A withdrawal deletes its rows.
CREATE TABLE claims (
    release_id INTEGER NOT NULL,
    line TEXT NOT NULL,
    quantity BIGINT NOT NULL,
    truck TEXT NOT NULL,
    leaves DATE NOT NULL
);
