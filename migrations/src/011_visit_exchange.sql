CREATE TABLE unlock_requests (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    payer_id BIGINT NOT NULL REFERENCES payers,
    employer_id BIGINT REFERENCES employers,
    recipient_id BIGINT NOT NULL REFERENCES members,
    visit_id BIGINT REFERENCES visits,
    service_date DATE NOT NULL,
    opens TEXT NOT NULL,
    reason TEXT NOT NULL,
    status TEXT NOT NULL,
    requested_by TEXT NOT NULL,
    requested_at TIMESTAMPTZ NOT NULL,
    decided_by TEXT,
    decided_at TIMESTAMPTZ,
    comment TEXT,
    expires_on DATE
);
CREATE INDEX unlock_requests_recipient ON unlock_requests (recipient_id, service_date);

CREATE TABLE texas_files (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    user_id BIGINT REFERENCES users,
    export_id BIGINT REFERENCES exports,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    checksum TEXT,
    accepted INTEGER NOT NULL,
    rejected INTEGER NOT NULL,
    last_line INTEGER NOT NULL,
    created_at TIMESTAMPTZ NOT NULL
);
CREATE INDEX texas_files_checksum ON texas_files (checksum);

CREATE TABLE texas_findings (
    id BIGSERIAL PRIMARY KEY,
    file_id BIGINT NOT NULL REFERENCES texas_files,
    line INTEGER,
    visit_number TEXT NOT NULL,
    is_rejected BOOLEAN NOT NULL,
    failures TEXT NOT NULL,
    UNIQUE (file_id, line)
);

CREATE TABLE transmissions (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    payer_id BIGINT REFERENCES payers,
    employer_id BIGINT REFERENCES employers,
    recipient_id BIGINT NOT NULL REFERENCES members,
    visit_id BIGINT NOT NULL REFERENCES visits,
    file_id BIGINT NOT NULL REFERENCES texas_files,
    line INTEGER NOT NULL,
    version INTEGER NOT NULL,
    service_date DATE NOT NULL,
    record TEXT NOT NULL,
    is_manual BOOLEAN NOT NULL,
    is_billed BOOLEAN NOT NULL,
    status TEXT NOT NULL,
    edits TEXT NOT NULL,
    stands BOOLEAN NOT NULL,
    sent_at TIMESTAMPTZ NOT NULL,
    UNIQUE (file_id, line)
);
CREATE INDEX transmissions_visit ON transmissions (visit_id);
CREATE INDEX transmissions_recipient ON transmissions (recipient_id, service_date);
CREATE INDEX transmissions_organization ON transmissions (organization_id, service_date);

CREATE TABLE claim_lines (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    payer_id BIGINT REFERENCES payers,
    recipient_id BIGINT REFERENCES members,
    reference TEXT NOT NULL,
    medicaid_id TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE NOT NULL,
    hcpcs TEXT NOT NULL,
    modifiers TEXT NOT NULL,
    units BIGINT NOT NULL,
    code TEXT,
    visit_units BIGINT NOT NULL,
    visit_ids TEXT NOT NULL,
    needs_adjustment BOOLEAN NOT NULL,
    UNIQUE (organization_id, reference)
);
CREATE INDEX claim_lines_recipient ON claim_lines (recipient_id);
