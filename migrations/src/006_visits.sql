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
    first_at TIMESTAMPTZ NOT NULL,
    started_at TIMESTAMPTZ,
    ended_at TIMESTAMPTZ,
    minutes BIGINT NOT NULL,
    clock_in TEXT,
    clock_out TEXT,
    edited BOOLEAN NOT NULL,
    version INTEGER NOT NULL,
    number TEXT UNIQUE,
    attendant_id BIGINT REFERENCES attendants,
    payer_id BIGINT REFERENCES payers,
    employer_id BIGINT REFERENCES employers,
    authorization_id BIGINT REFERENCES service_authorizations,
    schedule_id BIGINT REFERENCES schedules,
    arrival_id BIGINT REFERENCES clock_events,
    departure_id BIGINT REFERENCES clock_events,
    place TEXT,
    non_evv_minutes BIGINT NOT NULL,
    bill_hours BIGINT,
    units BIGINT,
    exceptions TEXT NOT NULL,
    reasons TEXT NOT NULL,
    notes TEXT,
    do_not_export BOOLEAN NOT NULL,
    locks_on DATE,
    submission TEXT,
    sent_version INTEGER,
    accepted_version INTEGER,
    texas_record TEXT,
    UNIQUE (external_id, organization_id, worker_id)
);
CREATE INDEX visits_worker ON visits (worker_id, first_at);
CREATE INDEX visits_recipient ON visits (recipient_id, service_date);
CREATE INDEX visits_assignment ON visits (assignment_id, service_date);
CREATE INDEX visits_organization ON visits (organization_id, first_at);
CREATE INDEX visits_open ON visits (first_at) WHERE status = 'OPEN';
CREATE INDEX visits_payer ON visits (payer_id) WHERE payer_id IS NOT NULL;
CREATE INDEX visits_employer ON visits (employer_id) WHERE employer_id IS NOT NULL;
CREATE INDEX visits_authorization ON visits (authorization_id) WHERE authorization_id IS NOT NULL;
CREATE INDEX visits_arrival ON visits (arrival_id) WHERE arrival_id IS NOT NULL;
CREATE INDEX visits_departure ON visits (departure_id) WHERE departure_id IS NOT NULL;

CREATE TABLE visit_versions (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL,
    visit_id BIGINT NOT NULL REFERENCES visits,
    version INTEGER NOT NULL,
    status TEXT NOT NULL,
    service TEXT NOT NULL,
    started_at TIMESTAMPTZ,
    ended_at TIMESTAMPTZ,
    bill_hours BIGINT,
    units BIGINT,
    texas_record TEXT,
    reason TEXT,
    recorded_at TIMESTAMPTZ NOT NULL,
    recorded_by TEXT NOT NULL,
    UNIQUE (visit_id, version)
);
