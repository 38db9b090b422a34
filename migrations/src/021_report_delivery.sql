CREATE TABLE report_destinations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    name TEXT NOT NULL UNIQUE,
    folder TEXT NOT NULL,
    sftp TEXT,
    is_active BOOLEAN NOT NULL
);

CREATE TABLE report_schedules (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    covered TEXT NOT NULL,
    user_id BIGINT NOT NULL REFERENCES users,
    destination_id BIGINT REFERENCES report_destinations,
    name TEXT NOT NULL,
    owner TEXT NOT NULL,
    report TEXT NOT NULL,
    parameters TEXT NOT NULL,
    format TEXT NOT NULL,
    frequency TEXT NOT NULL,
    starts_on DATE NOT NULL,
    next_on DATE,
    version INTEGER NOT NULL
);
CREATE INDEX report_schedules_next ON report_schedules (next_on);

CREATE TABLE report_deliveries (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    covered TEXT NOT NULL,
    user_id BIGINT NOT NULL REFERENCES users,
    schedule_id BIGINT REFERENCES report_schedules,
    destination_id BIGINT REFERENCES report_destinations,
    report_run_id BIGINT REFERENCES report_runs,
    report TEXT NOT NULL,
    parameters TEXT NOT NULL,
    format TEXT NOT NULL,
    due_on DATE NOT NULL,
    status TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    retry_at TIMESTAMPTZ,
    problem TEXT,
    delivered_at TIMESTAMPTZ,
    delivered_to TEXT,
    UNIQUE (schedule_id, due_on)
);
CREATE INDEX report_deliveries_retry ON report_deliveries (retry_at) WHERE retry_at IS NOT NULL;
