CREATE TABLE timesheets (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    assignment_id BIGINT NOT NULL REFERENCES assignments,
    case_id BIGINT NOT NULL REFERENCES cases,
    recipient_id BIGINT NOT NULL REFERENCES people,
    provider_id BIGINT NOT NULL REFERENCES providers,
    number TEXT NOT NULL UNIQUE,
    program TEXT NOT NULL,
    period TEXT COLLATE "C" NOT NULL,
    is_current BOOLEAN NOT NULL,
    replaces_id BIGINT REFERENCES timesheets,
    status TEXT NOT NULL,
    history TEXT NOT NULL,
    days TEXT NOT NULL,
    paper TEXT,
    provider_signed_at TIMESTAMPTZ,
    recipient_signed_at TIMESTAMPTZ,
    received_on DATE,
    due_on DATE,
    accepted_at TIMESTAMPTZ,
    findings TEXT NOT NULL,
    earnings TEXT NOT NULL,
    service_minutes BIGINT NOT NULL,
    gross BIGINT NOT NULL,
    funding_program TEXT,
    suspension_reason TEXT,
    share_of_cost BIGINT,
    version INTEGER NOT NULL,
    CHECK (is_current OR status NOT IN ('ACCEPTED', 'PAID'))
);
CREATE UNIQUE INDEX timesheets_one_per_period ON timesheets (assignment_id, period) WHERE is_current;
CREATE INDEX timesheets_assignment ON timesheets (assignment_id, period);
CREATE INDEX timesheets_provider ON timesheets (provider_id, period);
CREATE INDEX timesheets_recipient ON timesheets (recipient_id);
CREATE INDEX timesheets_case ON timesheets (case_id, period);
CREATE INDEX timesheets_queue ON timesheets (status, organization_id);

CREATE TABLE tax_elections (
    id BIGSERIAL PRIMARY KEY,
    assignment_id BIGINT NOT NULL REFERENCES assignments,
    w4 TEXT,
    de4 TEXT,
    live_in_certificate BOOLEAN NOT NULL,
    elective_sdi BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX tax_elections_current ON tax_elections (assignment_id, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE unemployment_rates (
    id BIGSERIAL PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    rate BIGINT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX unemployment_rates_current ON unemployment_rates (case_id, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE wage_totals (
    id BIGSERIAL PRIMARY KEY,
    provider_id BIGINT NOT NULL REFERENCES providers,
    recipient_id BIGINT NOT NULL REFERENCES people,
    year INTEGER NOT NULL,
    quarter INTEGER NOT NULL,
    carried_over BOOLEAN NOT NULL,
    amounts TEXT NOT NULL,
    UNIQUE (provider_id, year, recipient_id, quarter, carried_over)
);
CREATE INDEX wage_totals_recipient ON wage_totals (recipient_id, year);

CREATE TABLE pay_runs (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    job_id BIGINT NOT NULL REFERENCES jobs,
    bank_file_id BIGINT REFERENCES bank_files,
    pay_date DATE NOT NULL,
    status TEXT NOT NULL,
    totals TEXT NOT NULL,
    failures TEXT NOT NULL,
    started_at TIMESTAMPTZ NOT NULL,
    completed_at TIMESTAMPTZ
);

CREATE TABLE payments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL,
    county_id BIGINT NOT NULL,
    pay_run_id BIGINT NOT NULL REFERENCES pay_runs,
    timesheet_id BIGINT NOT NULL REFERENCES timesheets,
    assignment_id BIGINT NOT NULL,
    case_id BIGINT NOT NULL,
    recipient_id BIGINT NOT NULL,
    provider_id BIGINT NOT NULL REFERENCES providers,
    period TEXT COLLATE "C" NOT NULL,
    pay_date DATE NOT NULL,
    program TEXT NOT NULL,
    gross BIGINT NOT NULL,
    taxes BIGINT NOT NULL,
    share_of_cost BIGINT NOT NULL,
    net BIGINT NOT NULL,
    employer_taxes BIGINT NOT NULL,
    federal_share BIGINT NOT NULL,
    state_share BIGINT NOT NULL,
    county_share BIGINT NOT NULL,
    statement TEXT NOT NULL,
    CHECK (net >= 0 AND gross = net + taxes + share_of_cost)
);
CREATE UNIQUE INDEX payments_one_per_timesheet ON payments (timesheet_id);
CREATE INDEX payments_run ON payments (pay_run_id);
CREATE INDEX payments_provider ON payments (provider_id);
CREATE INDEX payments_case ON payments (case_id, period);
CREATE INDEX payments_organization ON payments (organization_id, pay_date);
