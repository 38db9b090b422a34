CREATE TABLE settings (
    id BIGSERIAL PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    value TEXT NOT NULL
);

CREATE TABLE organizations (
    id BIGSERIAL PRIMARY KEY,
    parent_id BIGINT REFERENCES organizations,
    kind TEXT NOT NULL,
    code TEXT NOT NULL,
    name TEXT COLLATE "C" NOT NULL,
    time_zone TEXT NOT NULL
);
CREATE UNIQUE INDEX organizations_code ON organizations (kind, code) WHERE kind NOT IN ('OFFICE', 'CONSUMER_EMPLOYER');
CREATE UNIQUE INDEX organizations_local ON organizations (parent_id, kind, code);
CREATE INDEX organizations_parent ON organizations (parent_id);

CREATE TABLE users (
    id BIGSERIAL PRIMARY KEY,
    username TEXT COLLATE "C" NOT NULL UNIQUE,
    display_name TEXT NOT NULL,
    organization_id BIGINT REFERENCES organizations,
    person_id BIGINT UNIQUE,
    failed_sign_ins INTEGER NOT NULL,
    locked_at TIMESTAMPTZ,
    deactivated_at TIMESTAMPTZ,
    last_used_at TIMESTAMPTZ NOT NULL
);
CREATE INDEX users_organization ON users (organization_id);

CREATE TABLE passwords (
    id BIGSERIAL PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users,
    hash TEXT NOT NULL,
    must_change BOOLEAN NOT NULL,
    set_at TIMESTAMPTZ NOT NULL,
    replaced_at TIMESTAMPTZ
);
CREATE INDEX passwords_user ON passwords (user_id);
CREATE UNIQUE INDEX passwords_one_current ON passwords (user_id) WHERE replaced_at IS NULL;

CREATE TABLE sessions (
    id BIGSERIAL PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users,
    refresh_hash TEXT NOT NULL UNIQUE,
    spent_refresh_hash TEXT UNIQUE,
    refreshed_at TIMESTAMPTZ NOT NULL,
    expires_at TIMESTAMPTZ NOT NULL,
    ended_at TIMESTAMPTZ
);
CREATE INDEX sessions_user ON sessions (user_id, expires_at);

CREATE TABLE roles (
    id BIGSERIAL PRIMARY KEY,
    name TEXT COLLATE "C" NOT NULL UNIQUE,
    description TEXT NOT NULL,
    permissions TEXT NOT NULL,
    for_own_records BOOLEAN NOT NULL,
    built_in BOOLEAN NOT NULL
);

CREATE TABLE grants (
    id BIGSERIAL PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users,
    role_id BIGINT NOT NULL REFERENCES roles,
    scope TEXT NOT NULL,
    organization_id BIGINT REFERENCES organizations,
    granted_at TIMESTAMPTZ NOT NULL,
    revoked_at TIMESTAMPTZ
);
CREATE INDEX grants_user ON grants (user_id);

-- No foreign keys: an event must never wait for, or be refused over, the row that it is about.
CREATE TABLE audit_events (
    id BIGSERIAL PRIMARY KEY,
    at TIMESTAMPTZ NOT NULL,
    user_id BIGINT,
    actor TEXT NOT NULL,
    action TEXT NOT NULL,
    subject TEXT,
    organization_id BIGINT,
    recipient_id BIGINT,
    provider_id BIGINT,
    changes TEXT NOT NULL,
    note TEXT
);
CREATE INDEX audit_events_at ON audit_events (at);
CREATE INDEX audit_events_user ON audit_events (user_id) WHERE user_id IS NOT NULL;
CREATE INDEX audit_events_subject ON audit_events (subject);
CREATE INDEX audit_events_recipient ON audit_events (recipient_id);
CREATE INDEX audit_events_provider ON audit_events (provider_id);

CREATE TABLE idempotency_keys (
    id BIGSERIAL PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users,
    operation TEXT NOT NULL,
    key TEXT NOT NULL,
    input_hash TEXT NOT NULL,
    result TEXT,
    used_at TIMESTAMPTZ NOT NULL,
    UNIQUE (user_id, operation, key)
);

CREATE TABLE policy_rows (
    id BIGSERIAL PRIMARY KEY,
    table_name TEXT NOT NULL,
    key TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    value TEXT NOT NULL,
    source TEXT NOT NULL,
    verified BOOLEAN NOT NULL,
    added_at TIMESTAMPTZ NOT NULL
);

CREATE TABLE jobs (
    id BIGSERIAL PRIMARY KEY,
    kind TEXT NOT NULL,
    task TEXT NOT NULL,
    once_key TEXT UNIQUE,
    user_id BIGINT REFERENCES users,
    business_date DATE NOT NULL,
    status TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    available_at TIMESTAMPTZ NOT NULL,
    done INTEGER NOT NULL,
    total INTEGER NOT NULL,
    errors TEXT NOT NULL,
    result TEXT,
    queued_at TIMESTAMPTZ NOT NULL,
    finished_at TIMESTAMPTZ
);
CREATE INDEX jobs_status ON jobs (status, available_at);

CREATE TABLE imports (
    id BIGSERIAL PRIMARY KEY,
    user_id BIGINT REFERENCES users,
    organization_id BIGINT REFERENCES organizations,
    kind TEXT NOT NULL,
    file_name TEXT NOT NULL,
    checksum TEXT NOT NULL,
    dry_run BOOLEAN NOT NULL,
    skip_bad_rows BOOLEAN NOT NULL,
    loaded_before BOOLEAN NOT NULL,
    status TEXT NOT NULL,
    rows INTEGER NOT NULL,
    added INTEGER NOT NULL,
    updated INTEGER NOT NULL,
    unchanged INTEGER NOT NULL,
    rejected INTEGER NOT NULL,
    problems TEXT NOT NULL,
    ignored_columns TEXT NOT NULL,
    imported_at TIMESTAMPTZ NOT NULL
);

CREATE TABLE exports (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    file_name TEXT NOT NULL,
    media_type TEXT NOT NULL,
    checksum TEXT NOT NULL,
    encrypted BOOLEAN NOT NULL,
    clearances TEXT NOT NULL,
    created_at TIMESTAMPTZ NOT NULL,
    removed_at TIMESTAMPTZ
);
