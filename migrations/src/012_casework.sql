CREATE TABLE casework_settings (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    help_phone TEXT,
    has_phone_system BOOLEAN NOT NULL,
    default_office_id BIGINT REFERENCES organizations,
    foster_care_office_id BIGINT REFERENCES organizations,
    program_ranking TEXT NOT NULL,
    transfer_clock TEXT NOT NULL,
    approval_levels TEXT NOT NULL,
    calendars TEXT NOT NULL,
    offices TEXT NOT NULL,
    contacts TEXT NOT NULL,
    UNIQUE (organization_id)
);

CREATE TABLE case_details (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    primary_applicant_id BIGINT REFERENCES people,
    has_domestic_violence BOOLEAN NOT NULL,
    confidentiality TEXT,
    is_disability_pending BOOLEAN NOT NULL,
    is_appeal_pending BOOLEAN NOT NULL,
    incomplete_ders INTEGER NOT NULL,
    is_carried_forward BOOLEAN NOT NULL,
    UNIQUE (case_id)
);

CREATE TABLE journal_entries (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    category TEXT NOT NULL,
    kind TEXT NOT NULL,
    event TEXT,
    short_text TEXT NOT NULL,
    long_text TEXT,
    search_text TEXT NOT NULL,
    initiator TEXT NOT NULL,
    contact_method TEXT,
    contact_name TEXT,
    contact_phone TEXT,
    author TEXT NOT NULL,
    written_at TIMESTAMPTZ NOT NULL,
    written_on DATE NOT NULL,
    notes TEXT NOT NULL,
    suppression TEXT
);
CREATE INDEX journal_entries_case ON journal_entries (case_id, id);

CREATE TABLE task_types (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    category TEXT NOT NULL,
    name TEXT NOT NULL,
    sub_types TEXT NOT NULL,
    priority TEXT NOT NULL,
    expiry_days INTEGER,
    new_days INTEGER NOT NULL,
    is_system_owned BOOLEAN NOT NULL,
    removed_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX task_types_name ON task_types (organization_id, name) WHERE removed_at IS NULL;

CREATE TABLE task_banks (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    name TEXT NOT NULL,
    categories TEXT NOT NULL,
    UNIQUE (organization_id, name)
);

CREATE TABLE tasks (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    task_type_id BIGINT NOT NULL REFERENCES task_types,
    category TEXT NOT NULL,
    sub_type TEXT,
    priority TEXT NOT NULL,
    rank INTEGER NOT NULL,
    case_id BIGINT REFERENCES cases,
    programs TEXT NOT NULL,
    record TEXT,
    text TEXT NOT NULL,
    received_on DATE NOT NULL,
    created_on DATE NOT NULL,
    due_on DATE NOT NULL,
    new_until DATE NOT NULL,
    expires_on DATE,
    worker_id BIGINT REFERENCES workers,
    bank_id BIGINT REFERENCES task_banks,
    taken_from_id BIGINT REFERENCES task_banks,
    status TEXT NOT NULL,
    closed_on DATE,
    history TEXT NOT NULL
);
CREATE INDEX tasks_queue ON tasks (bank_id, rank, received_on, id) WHERE status = 'ASSIGNED';
CREATE INDEX tasks_worker ON tasks (worker_id, status);
CREATE INDEX tasks_case ON tasks (case_id);
CREATE INDEX tasks_record ON tasks (record);
CREATE INDEX tasks_type ON tasks (task_type_id);
CREATE INDEX tasks_organization ON tasks (organization_id, due_on);
CREATE INDEX tasks_expiry ON tasks (county_id, expires_on) WHERE expires_on IS NOT NULL;

CREATE TABLE action_settings (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    action TEXT NOT NULL,
    alert_id TEXT NOT NULL,
    is_active BOOLEAN NOT NULL,
    task_type_id BIGINT REFERENCES task_types,
    sub_type TEXT,
    due TEXT NOT NULL,
    assignment TEXT,
    look_back TEXT NOT NULL,
    bank_id BIGINT REFERENCES task_banks,
    UNIQUE (organization_id, action, alert_id)
);

CREATE TABLE action_events (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    action TEXT NOT NULL,
    alert_id TEXT,
    source TEXT NOT NULL,
    occurrence TEXT NOT NULL,
    case_id BIGINT REFERENCES cases,
    outcome TEXT NOT NULL,
    task_id BIGINT REFERENCES tasks,
    fired_on DATE NOT NULL
);
CREATE UNIQUE INDEX action_events_once ON action_events (source, action, occurrence, county_id) WHERE outcome <> 'DUPLICATE';
CREATE INDEX action_events_source ON action_events (source);
CREATE INDEX action_events_organization ON action_events (organization_id, fired_on);

CREATE TABLE meds_alerts (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    alert_id TEXT NOT NULL,
    description TEXT NOT NULL,
    alert_type TEXT,
    cin TEXT,
    case_number TEXT,
    person_id BIGINT REFERENCES people,
    case_id BIGINT REFERENCES cases,
    died_on DATE,
    received_on DATE NOT NULL
);
CREATE INDEX meds_alerts_received ON meds_alerts (county_id, received_on, alert_id, cin);

CREATE TABLE applications (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    person_id BIGINT NOT NULL REFERENCES people,
    case_id BIGINT REFERENCES cases,
    programs TEXT NOT NULL,
    kind TEXT NOT NULL,
    type_reason TEXT,
    channel TEXT NOT NULL,
    applied_on DATE NOT NULL,
    entered_on DATE NOT NULL
);
CREATE INDEX applications_case ON applications (case_id);
CREATE INDEX applications_organization ON applications (organization_id, applied_on);

CREATE TABLE customer_reports (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    kind TEXT NOT NULL,
    programs TEXT NOT NULL,
    due_month DATE NOT NULL,
    packet TEXT,
    status TEXT NOT NULL,
    status_on DATE NOT NULL,
    received_on DATE,
    days_to_return INTEGER,
    return_by DATE,
    note TEXT,
    history TEXT NOT NULL
);
CREATE INDEX customer_reports_case ON customer_reports (case_id);
CREATE INDEX customer_reports_organization ON customer_reports (organization_id, due_month);

CREATE TABLE approvals (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    requesting_id BIGINT NOT NULL REFERENCES organizations,
    subject TEXT NOT NULL,
    record TEXT,
    case_id BIGINT REFERENCES cases,
    summary TEXT NOT NULL,
    amount BIGINT,
    level TEXT NOT NULL,
    status TEXT NOT NULL,
    requested_by TEXT NOT NULL,
    requester_id BIGINT REFERENCES workers,
    authors TEXT NOT NULL,
    first_approvers TEXT NOT NULL,
    first_approver_id BIGINT REFERENCES workers,
    history TEXT NOT NULL,
    UNIQUE (record)
);
CREATE INDEX approvals_organization ON approvals (organization_id, status);
CREATE INDEX approvals_case ON approvals (case_id);

CREATE TABLE delegations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    approver_id BIGINT NOT NULL REFERENCES users,
    delegate_id BIGINT NOT NULL REFERENCES users,
    approver TEXT NOT NULL,
    delegate TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE NOT NULL,
    ended_at TIMESTAMPTZ
);
CREATE INDEX delegations_delegate ON delegations (delegate_id);

CREATE TABLE child_care_authorizations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    child_id BIGINT NOT NULL REFERENCES people,
    funding TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE NOT NULL,
    UNIQUE (case_id, child_id, starts_on)
);

CREATE TABLE child_care_requests (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    children TEXT NOT NULL,
    requested_on DATE NOT NULL,
    created_on DATE NOT NULL,
    agency_id BIGINT NOT NULL REFERENCES workers,
    is_retroactive BOOLEAN NOT NULL,
    provider_name TEXT,
    provider_phone TEXT,
    provider_address TEXT NOT NULL,
    status TEXT NOT NULL
);
CREATE INDEX child_care_requests_case ON child_care_requests (case_id);
