CREATE TABLE templates (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    form_number TEXT NOT NULL,
    revision TEXT NOT NULL,
    title TEXT NOT NULL,
    category TEXT NOT NULL,
    programs TEXT NOT NULL,
    county_ids TEXT NOT NULL,
    options TEXT NOT NULL,
    wordings TEXT NOT NULL
);
CREATE INDEX templates_form ON templates (form_number);

CREATE TABLE fragments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    code TEXT NOT NULL,
    part TEXT NOT NULL,
    programs TEXT NOT NULL,
    action TEXT,
    level TEXT NOT NULL,
    is_repeatable BOOLEAN NOT NULL,
    condition TEXT,
    regulations TEXT NOT NULL,
    footer TEXT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    wordings TEXT NOT NULL
);
CREATE INDEX fragments_code ON fragments (code);

CREATE TABLE documents (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT REFERENCES people,
    template_id BIGINT NOT NULL REFERENCES templates,
    form_number TEXT NOT NULL,
    title TEXT NOT NULL,
    category TEXT NOT NULL,
    program TEXT NOT NULL,
    language TEXT NOT NULL,
    language_fallback BOOLEAN NOT NULL,
    has_starter_wording BOOLEAN NOT NULL,
    status TEXT NOT NULL,
    failure TEXT,
    text TEXT,
    sha256 TEXT,
    english_text TEXT,
    files TEXT NOT NULL,
    notice TEXT,
    record TEXT,
    variation TEXT NOT NULL,
    replaces_id BIGINT REFERENCES documents,
    generated_on DATE NOT NULL,
    generated_by TEXT NOT NULL,
    printed_locally_on DATE,
    first_central_print_on DATE,
    last_central_print_on DATE,
    posted_on DATE,
    signer_ids TEXT NOT NULL,
    signed_on DATE
);
CREATE INDEX documents_case ON documents (case_id);
CREATE INDEX documents_template ON documents (template_id);
CREATE INDEX documents_organization ON documents (organization_id, status);

CREATE TABLE document_files (
    id BIGSERIAL PRIMARY KEY,
    document_id BIGINT NOT NULL REFERENCES documents,
    name TEXT NOT NULL,
    contents BYTEA NOT NULL,
    UNIQUE (document_id, name)
);

CREATE TABLE medi_cal_determinations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    month DATE NOT NULL,
    magi_ids TEXT NOT NULL,
    non_magi_ids TEXT NOT NULL,
    recorded_at TIMESTAMPTZ NOT NULL
);
CREATE INDEX medi_cal_determinations_case ON medi_cal_determinations (case_id, month);

CREATE TABLE signature_requests (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    document_id BIGINT NOT NULL REFERENCES documents,
    signer_id BIGINT NOT NULL REFERENCES people,
    method TEXT NOT NULL,
    phone TEXT,
    code_hash TEXT,
    status TEXT NOT NULL,
    requested_by TEXT NOT NULL,
    requester_id BIGINT REFERENCES workers,
    requested_at TIMESTAMPTZ NOT NULL,
    sent_at TIMESTAMPTZ,
    expires_on DATE,
    wrong_codes INTEGER NOT NULL,
    signed_at TIMESTAMPTZ,
    document_sha256 TEXT
);
CREATE INDEX signature_requests_document ON signature_requests (document_id);
CREATE INDEX signature_requests_code ON signature_requests (code_hash);
CREATE INDEX signature_requests_phone ON signature_requests (county_id, phone);
CREATE INDEX signature_requests_open ON signature_requests (county_id, status, expires_on);

CREATE TABLE messages (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT REFERENCES cases,
    person_id BIGINT REFERENCES people,
    channel TEXT NOT NULL,
    direction TEXT NOT NULL,
    reason TEXT NOT NULL,
    record TEXT,
    thread TEXT,
    key TEXT NOT NULL,
    address TEXT NOT NULL,
    addressee TEXT,
    subject TEXT,
    body TEXT NOT NULL,
    code TEXT,
    status TEXT NOT NULL,
    suppression TEXT,
    outcome TEXT,
    created_at TIMESTAMPTZ NOT NULL,
    not_before TIMESTAMPTZ NOT NULL,
    attempts INTEGER NOT NULL,
    failures INTEGER NOT NULL,
    last_error TEXT,
    sent_at TIMESTAMPTZ,
    UNIQUE (key)
);
CREATE INDEX messages_due ON messages (status, not_before);
CREATE INDEX messages_thread ON messages (thread) WHERE thread IS NOT NULL;
CREATE INDEX messages_case ON messages (case_id);
CREATE INDEX messages_person ON messages (person_id);

CREATE TABLE contact_preferences (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    person_id BIGINT NOT NULL REFERENCES people,
    case_id BIGINT NOT NULL REFERENCES cases,
    phone TEXT,
    is_own_phone BOOLEAN NOT NULL,
    awaits_yes BOOLEAN NOT NULL,
    is_opted_in BOOLEAN NOT NULL,
    is_verified BOOLEAN NOT NULL,
    email TEXT,
    wants_email BOOLEAN NOT NULL,
    UNIQUE (organization_id, person_id)
);
CREATE INDEX contact_preferences_phone ON contact_preferences (organization_id, phone);

CREATE TABLE gateways (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    smtp TEXT,
    carrier TEXT,
    graph TEXT,
    timeout_seconds INTEGER NOT NULL,
    UNIQUE (organization_id)
);

CREATE TABLE appointments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    programs TEXT NOT NULL,
    kind TEXT NOT NULL,
    mode TEXT NOT NULL,
    worker_id BIGINT NOT NULL REFERENCES workers,
    office_id BIGINT NOT NULL REFERENCES organizations,
    starts_at TIMESTAMPTZ NOT NULL,
    ends_at TIMESTAMPTZ NOT NULL,
    language TEXT,
    has_special_need BOOLEAN NOT NULL,
    status TEXT NOT NULL,
    follow_ups TEXT NOT NULL,
    history TEXT NOT NULL
);
CREATE INDEX appointments_worker ON appointments (worker_id, starts_at);
CREATE INDEX appointments_case ON appointments (case_id);

CREATE TABLE calendar_events (
    id BIGSERIAL PRIMARY KEY,
    appointment_id BIGINT NOT NULL REFERENCES appointments,
    mailbox TEXT NOT NULL,
    transaction_id TEXT NOT NULL,
    event_id TEXT,
    starts_at TIMESTAMPTZ NOT NULL,
    ends_at TIMESTAMPTZ NOT NULL,
    is_wanted BOOLEAN NOT NULL
);
CREATE INDEX calendar_events_appointment ON calendar_events (appointment_id);
