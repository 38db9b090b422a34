CREATE TABLE partner_accounts (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    format TEXT NOT NULL,
    number TEXT NOT NULL,
    sandata TEXT,
    hhaexchange TEXT,
    is_active BOOLEAN NOT NULL,
    UNIQUE (format, number)
);

CREATE TABLE partner_credentials (
    id BIGSERIAL PRIMARY KEY,
    username TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    password_set_at TIMESTAMPTZ NOT NULL,
    entity_guid TEXT,
    account_ids TEXT NOT NULL,
    is_active BOOLEAN NOT NULL,
    UNIQUE (username)
);
CREATE INDEX partner_credentials_password ON partner_credentials (password_hash);

CREATE TABLE partner_links (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    account_id BIGINT NOT NULL REFERENCES partner_accounts,
    recipient_id BIGINT NOT NULL REFERENCES people,
    attendant_id BIGINT NOT NULL REFERENCES attendants,
    service TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE
);
CREATE INDEX partner_links_parties ON partner_links (recipient_id, attendant_id);

CREATE TABLE partner_batches (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    account_id BIGINT NOT NULL REFERENCES partner_accounts,
    feed TEXT NOT NULL,
    name TEXT NOT NULL,
    checksum TEXT NOT NULL,
    status TEXT NOT NULL,
    failure TEXT,
    record_count INTEGER NOT NULL,
    accepted INTEGER NOT NULL,
    rejected INTEGER NOT NULL,
    response_id BIGINT REFERENCES exports,
    received_at TIMESTAMPTZ NOT NULL
);
CREATE INDEX partner_batches_name ON partner_batches (name);
CREATE INDEX partner_batches_organization ON partner_batches (organization_id);
CREATE INDEX partner_batches_queued ON partner_batches (account_id, id) WHERE status = 'QUEUED';

CREATE TABLE partner_records (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    account_id BIGINT NOT NULL REFERENCES partner_accounts,
    batch_id BIGINT NOT NULL REFERENCES partner_batches,
    feed TEXT NOT NULL,
    position INTEGER NOT NULL,
    label TEXT NOT NULL,
    key_hash TEXT,
    sequence BIGINT,
    sent TEXT NOT NULL,
    status TEXT NOT NULL,
    rejection TEXT,
    warnings TEXT NOT NULL,
    visit_state TEXT,
    UNIQUE (batch_id, position)
);
CREATE INDEX partner_records_key ON partner_records (key_hash, sequence) WHERE key_hash IS NOT NULL;
CREATE INDEX partner_records_organization ON partner_records (organization_id);

CREATE TABLE partner_people (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    account_id BIGINT NOT NULL REFERENCES partner_accounts,
    feed TEXT NOT NULL,
    key_hash TEXT NOT NULL,
    sequence BIGINT,
    member_id BIGINT REFERENCES members,
    attendant_id BIGINT REFERENCES attendants,
    particulars TEXT NOT NULL,
    is_deleted BOOLEAN NOT NULL,
    UNIQUE (account_id, key_hash)
);

CREATE TABLE partner_visits (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    account_id BIGINT NOT NULL REFERENCES partner_accounts,
    key TEXT NOT NULL,
    sequence BIGINT,
    recipient_id BIGINT NOT NULL REFERENCES people,
    visit_id BIGINT REFERENCES visits,
    state TEXT NOT NULL,
    current TEXT NOT NULL,
    UNIQUE (account_id, key)
);
CREATE INDEX partner_visits_visit ON partner_visits (visit_id);
CREATE INDEX partner_visits_organization ON partner_visits (organization_id);

CREATE TABLE destinations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    name TEXT NOT NULL,
    format TEXT NOT NULL,
    sandata TEXT,
    hhaexchange TEXT,
    payer_ids TEXT NOT NULL,
    services TEXT NOT NULL,
    reasons TEXT NOT NULL,
    starts_on DATE NOT NULL,
    poll_seconds INTEGER NOT NULL,
    is_active BOOLEAN NOT NULL,
    last_sequence BIGINT NOT NULL,
    next_run_at TIMESTAMPTZ NOT NULL,
    trouble TEXT,
    UNIQUE (name)
);

CREATE TABLE shipments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    destination_id BIGINT NOT NULL REFERENCES destinations,
    feed TEXT NOT NULL,
    name TEXT,
    status TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    sent_at TIMESTAMPTZ,
    is_overdue BOOLEAN NOT NULL,
    body TEXT NOT NULL,
    pieces TEXT NOT NULL
);
CREATE INDEX shipments_destination ON shipments (destination_id, status);
CREATE INDEX shipments_name ON shipments (name);

CREATE TABLE deliveries (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    destination_id BIGINT NOT NULL REFERENCES destinations,
    feed TEXT NOT NULL,
    subject BIGINT NOT NULL,
    person_id BIGINT NOT NULL REFERENCES people,
    visit_id BIGINT REFERENCES visits,
    visit_version INTEGER,
    status TEXT NOT NULL,
    reason TEXT,
    is_withdrawal BOOLEAN NOT NULL,
    service TEXT,
    partner_keys TEXT NOT NULL,
    digest TEXT NOT NULL,
    shipment_id BIGINT REFERENCES shipments,
    UNIQUE (destination_id, feed, subject)
);
CREATE INDEX deliveries_visit ON deliveries (visit_id);
CREATE INDEX deliveries_shipment ON deliveries (shipment_id);
CREATE INDEX deliveries_organization ON deliveries (organization_id, status);
