CREATE TABLE trading_partners (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    name TEXT NOT NULL,
    submitter_id TEXT NOT NULL,
    parties TEXT NOT NULL,
    payer_id BIGINT REFERENCES payers,
    bills_from DATE,
    services TEXT NOT NULL,
    is_test BOOLEAN NOT NULL,
    is_certifying BOOLEAN NOT NULL,
    claims_per_set INTEGER NOT NULL,
    first_control_number INTEGER NOT NULL,
    UNIQUE (organization_id, name)
);

CREATE TABLE claim_files (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    partner_id BIGINT NOT NULL REFERENCES trading_partners,
    submitter_id TEXT NOT NULL,
    control_number INTEGER NOT NULL,
    last_number INTEGER NOT NULL,
    kind TEXT NOT NULL,
    claim_count INTEGER NOT NULL,
    is_test BOOLEAN NOT NULL,
    is_certification BOOLEAN NOT NULL,
    export_id BIGINT NOT NULL REFERENCES exports,
    sent_at TIMESTAMPTZ NOT NULL,
    answer_due_on DATE NOT NULL,
    answered_at TIMESTAMPTZ,
    UNIQUE (submitter_id, control_number)
);
CREATE INDEX claim_files_partner ON claim_files (partner_id);

CREATE TABLE claims (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    partner_id BIGINT NOT NULL REFERENCES trading_partners,
    number TEXT NOT NULL,
    kind TEXT NOT NULL,
    member_number TEXT NOT NULL,
    status TEXT NOT NULL,
    stage TEXT,
    encounter TEXT NOT NULL,
    problems TEXT NOT NULL,
    lacks TEXT NOT NULL,
    receiver_number TEXT,
    follows_id BIGINT REFERENCES claims,
    recipient_id BIGINT REFERENCES people,
    month DATE,
    visits TEXT NOT NULL,
    file_id BIGINT REFERENCES claim_files,
    UNIQUE (organization_id, number)
);
CREATE INDEX claims_month ON claims (partner_id, month);
CREATE INDEX claims_status ON claims (partner_id, status);
CREATE INDEX claims_member ON claims (member_number);
CREATE INDEX claims_receiver ON claims (receiver_number);
CREATE INDEX claims_follows ON claims (follows_id);

CREATE TABLE claim_sendings (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    file_id BIGINT NOT NULL REFERENCES claim_files,
    claim_id BIGINT NOT NULL REFERENCES claims,
    claim_number TEXT NOT NULL,
    provider_number TEXT NOT NULL,
    encounter TEXT NOT NULL,
    visits TEXT NOT NULL,
    set_number INTEGER NOT NULL,
    batch_number TEXT NOT NULL,
    first_segment INTEGER NOT NULL,
    last_segment INTEGER NOT NULL,
    status TEXT NOT NULL,
    stage TEXT,
    codes TEXT NOT NULL,
    errors TEXT NOT NULL,
    UNIQUE (file_id, claim_id)
);
CREATE INDEX claim_sendings_claim ON claim_sendings (claim_id);
CREATE INDEX claim_sendings_number ON claim_sendings (claim_number);
CREATE INDEX claim_sendings_batch ON claim_sendings (batch_number);

CREATE TABLE claim_answers (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    file_name TEXT NOT NULL,
    checksum TEXT NOT NULL,
    last_sending BIGINT NOT NULL,
    findings TEXT NOT NULL,
    unmatched INTEGER NOT NULL,
    warnings TEXT NOT NULL,
    received_at TIMESTAMPTZ NOT NULL
);
CREATE INDEX claim_answers_checksum ON claim_answers (checksum);
