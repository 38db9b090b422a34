CREATE TABLE snapshots (
    id BIGSERIAL PRIMARY KEY,
    as_of TIMESTAMPTZ NOT NULL,
    folder TEXT NOT NULL UNIQUE,
    is_base BOOLEAN NOT NULL,
    removed_at TIMESTAMPTZ
);

CREATE TABLE changes (
    id BIGSERIAL PRIMARY KEY,
    written TEXT NOT NULL
);

CREATE TABLE report_runs (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    user_id BIGINT REFERENCES users,
    snapshot_id BIGINT NOT NULL REFERENCES snapshots,
    export_id BIGINT NOT NULL REFERENCES exports,
    report TEXT NOT NULL,
    parameters TEXT NOT NULL,
    format TEXT NOT NULL,
    layout_version TEXT NOT NULL,
    view TEXT NOT NULL,
    rows INTEGER NOT NULL,
    failed_checks TEXT NOT NULL,
    checksum TEXT NOT NULL,
    run_by TEXT NOT NULL,
    run_at TIMESTAMPTZ NOT NULL,
    status TEXT NOT NULL,
    revises_id BIGINT UNIQUE REFERENCES report_runs,
    comment TEXT,
    finalized_by TEXT,
    finalized_at TIMESTAMPTZ
);
CREATE INDEX report_runs_snapshot ON report_runs (snapshot_id);

CREATE TABLE report_layouts (
    id BIGSERIAL PRIMARY KEY,
    report TEXT NOT NULL,
    version TEXT NOT NULL,
    columns TEXT NOT NULL,
    loaded_by TEXT NOT NULL,
    loaded_at TIMESTAMPTZ NOT NULL,
    UNIQUE (report, version)
);
