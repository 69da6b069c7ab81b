-- A run's tables as they were when it started. Never changed, and stored once for equal content.
CREATE TABLE instances (
    digest TEXT PRIMARY KEY,     -- SHA-256 of the content
    content TEXT NOT NULL        -- JSON: schema_version and tables
);

CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    planner TEXT NOT NULL,
    label TEXT NOT NULL,
    owner TEXT NOT NULL,
    state TEXT NOT NULL,         -- queued, running, then done, cancelled, failed or interrupted
    created_at TIMESTAMP NOT NULL,
    started_at TIMESTAMP,
    ended_at TIMESTAMP,
    plan_date DATE NOT NULL,
    seconds DOUBLE NOT NULL,     -- its time limit
    parent INTEGER,              -- the run that this one varies, repairs or plans again
    source TEXT NOT NULL,        -- JSON: where its orders came from
    instance TEXT NOT NULL,
    request TEXT NOT NULL,       -- JSON: schema_version, settings, budget, and the plan that it starts from
    message TEXT NOT NULL DEFAULT '',
    has_plan BOOLEAN NOT NULL DEFAULT false,
    progress TEXT NOT NULL DEFAULT '[]'
);
