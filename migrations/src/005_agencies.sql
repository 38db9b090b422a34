CREATE TABLE agencies (
    id BIGINT PRIMARY KEY REFERENCES organizations,
    npi_api TEXT NOT NULL UNIQUE,
    is_atypical BOOLEAN NOT NULL,
    tin TEXT NOT NULL,
    is_fmsa BOOLEAN NOT NULL,
    legal_name TEXT COLLATE "C" NOT NULL,
    dba TEXT,
    address_1 TEXT,
    address_2 TEXT,
    city TEXT,
    state TEXT,
    zip TEXT,
    location TEXT,
    region TEXT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    state_numbers TEXT NOT NULL
);

CREATE TABLE payers (
    id BIGINT PRIMARY KEY REFERENCES organizations,
    code TEXT COLLATE "C" NOT NULL UNIQUE,
    name TEXT NOT NULL,
    is_managed_care BOOLEAN NOT NULL
);

CREATE TABLE employers (
    id BIGINT PRIMARY KEY REFERENCES organizations,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    number TEXT COLLATE "C" NOT NULL,
    first_name TEXT NOT NULL,
    last_name TEXT NOT NULL,
    maintains_visits BOOLEAN NOT NULL,
    UNIQUE (number, organization_id)
);

CREATE TABLE members (
    id BIGINT PRIMARY KEY REFERENCES people,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    number TEXT NOT NULL UNIQUE,
    medicaid_id TEXT COLLATE "C" NOT NULL,
    is_local BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    priority TEXT,
    phones TEXT NOT NULL,
    home TEXT,
    device TEXT,
    time_zone TEXT NOT NULL,
    eligibility TEXT NOT NULL
);
CREATE INDEX members_medicaid_id ON members (medicaid_id);
CREATE UNIQUE INDEX members_shared ON members (medicaid_id) WHERE NOT is_local;

CREATE TABLE attendants (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    employer_id BIGINT REFERENCES employers,
    person_id BIGINT NOT NULL UNIQUE REFERENCES people,
    number TEXT NOT NULL,
    employee_id TEXT COLLATE "C" NOT NULL,
    last_four TEXT NOT NULL,
    ssn TEXT,
    email TEXT,
    discipline TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    UNIQUE (number, organization_id)
);
CREATE INDEX attendants_employee ON attendants (organization_id, employee_id);

CREATE TABLE bill_codes (
    id BIGSERIAL PRIMARY KEY,
    hcpcs TEXT COLLATE "C" NOT NULL,
    modifiers TEXT NOT NULL,
    service_group TEXT,
    service_code TEXT,
    unit TEXT NOT NULL,
    matches_units BOOLEAN NOT NULL,
    description TEXT NOT NULL
);
CREATE UNIQUE INDEX bill_codes_key ON bill_codes (hcpcs, modifiers, coalesce(service_group, ''), coalesce(service_code, ''));

CREATE TABLE service_authorizations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    payer_id BIGINT NOT NULL REFERENCES payers,
    employer_id BIGINT REFERENCES employers,
    recipient_id BIGINT NOT NULL REFERENCES members,
    bill_code_id BIGINT NOT NULL REFERENCES bill_codes,
    contract TEXT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    units BIGINT,
    unit_period TEXT NOT NULL,
    needs_schedule BOOLEAN NOT NULL,
    diagnoses TEXT NOT NULL,
    is_withdrawn BOOLEAN NOT NULL,
    UNIQUE (recipient_id, organization_id, bill_code_id, starts_on)
);

CREATE TABLE schedules (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    payer_id BIGINT REFERENCES payers,
    employer_id BIGINT REFERENCES employers,
    recipient_id BIGINT NOT NULL REFERENCES members,
    attendant_id BIGINT REFERENCES attendants,
    worker_id BIGINT REFERENCES people,
    bill_code_id BIGINT REFERENCES bill_codes,
    number TEXT NOT NULL,
    kind TEXT NOT NULL,
    date DATE NOT NULL,
    starts_at TIMESTAMPTZ,
    ends_at TIMESTAMPTZ,
    hours BIGINT NOT NULL,
    place TEXT,
    is_cancelled BOOLEAN NOT NULL,
    UNIQUE (number, organization_id)
);
CREATE INDEX schedules_recipient ON schedules (recipient_id, date);
CREATE INDEX schedules_worker ON schedules (worker_id, date);

CREATE TABLE phone_listings (
    id BIGSERIAL PRIMARY KEY,
    phone TEXT NOT NULL UNIQUE,
    phone_type TEXT NOT NULL,
    carrier TEXT NOT NULL
);

CREATE TABLE clock_events (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES agencies,
    attendant_id BIGINT NOT NULL REFERENCES attendants,
    worker_id BIGINT NOT NULL REFERENCES people,
    recipient_id BIGINT REFERENCES members,
    bill_code_id BIGINT REFERENCES bill_codes,
    member_number TEXT NOT NULL,
    direction TEXT NOT NULL,
    at TIMESTAMPTZ NOT NULL,
    punch TEXT NOT NULL,
    non_evv_minutes BIGINT NOT NULL,
    is_repeat BOOLEAN NOT NULL,
    received_at TIMESTAMPTZ NOT NULL
);
CREATE INDEX clock_events_attendant ON clock_events (attendant_id, member_number, at);
CREATE INDEX clock_events_organization ON clock_events (organization_id, at);
