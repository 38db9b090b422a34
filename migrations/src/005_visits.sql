CREATE TABLE visits (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    recipient_id BIGINT NOT NULL REFERENCES people,
    worker_id BIGINT NOT NULL REFERENCES people,
    assignment_id BIGINT REFERENCES assignments,
    source TEXT NOT NULL,
    external_id TEXT,
    status TEXT NOT NULL,
    service TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    service_date DATE NOT NULL,
    started_at TIMESTAMPTZ NOT NULL,
    ended_at TIMESTAMPTZ,
    minutes BIGINT NOT NULL,
    clock_in TEXT,
    clock_out TEXT,
    edited BOOLEAN NOT NULL,
    version INTEGER NOT NULL,
    UNIQUE (external_id, organization_id, worker_id)
);
CREATE INDEX visits_worker ON visits (worker_id, started_at);
CREATE INDEX visits_recipient ON visits (recipient_id, service_date);
CREATE INDEX visits_assignment ON visits (assignment_id, service_date);
CREATE INDEX visits_organization ON visits (organization_id, started_at);
CREATE INDEX visits_open ON visits (started_at) WHERE status = 'OPEN';

CREATE TABLE visit_versions (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL,
    visit_id BIGINT NOT NULL REFERENCES visits,
    version INTEGER NOT NULL,
    status TEXT NOT NULL,
    service TEXT NOT NULL,
    started_at TIMESTAMPTZ NOT NULL,
    ended_at TIMESTAMPTZ,
    reason TEXT,
    recorded_at TIMESTAMPTZ NOT NULL,
    recorded_by TEXT NOT NULL,
    UNIQUE (visit_id, version)
);
