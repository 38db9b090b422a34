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
    acceptance INTEGER NOT NULL,
    violation_triggers TEXT NOT NULL,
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

CREATE TABLE pay_items (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    assignment_id BIGINT NOT NULL REFERENCES assignments,
    case_id BIGINT NOT NULL REFERENCES cases,
    recipient_id BIGINT NOT NULL REFERENCES people,
    provider_id BIGINT NOT NULL REFERENCES providers,
    timesheet_id BIGINT REFERENCES timesheets,
    kind TEXT NOT NULL,
    period TEXT COLLATE "C" NOT NULL,
    program TEXT NOT NULL,
    earnings TEXT NOT NULL,
    gross BIGINT NOT NULL CHECK (gross >= 0),
    sick_on DATE,
    cut_minutes BIGINT NOT NULL,
    reason TEXT NOT NULL,
    status TEXT NOT NULL,
    created_on DATE NOT NULL,
    due_on DATE
);
CREATE INDEX pay_items_provider ON pay_items (provider_id);
CREATE INDEX pay_items_timesheet ON pay_items (timesheet_id);
CREATE INDEX pay_items_queue ON pay_items (status, organization_id);
CREATE UNIQUE INDEX pay_items_one_sick_day ON pay_items (assignment_id, sick_on) WHERE status <> 'CANCELLED';

CREATE TABLE payments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL,
    county_id BIGINT NOT NULL,
    pay_run_id BIGINT REFERENCES pay_runs,
    timesheet_id BIGINT REFERENCES timesheets,
    pay_item_id BIGINT REFERENCES pay_items,
    voids_id BIGINT REFERENCES payments,
    kind TEXT NOT NULL,
    assignment_id BIGINT NOT NULL,
    case_id BIGINT NOT NULL,
    recipient_id BIGINT NOT NULL,
    provider_id BIGINT NOT NULL REFERENCES providers,
    period TEXT COLLATE "C" NOT NULL,
    pay_date DATE NOT NULL,
    tax_year INTEGER NOT NULL,
    tax_quarter INTEGER NOT NULL,
    program TEXT NOT NULL,
    is_aid_pending BOOLEAN NOT NULL,
    gross BIGINT NOT NULL,
    taxes BIGINT NOT NULL,
    share_of_cost BIGINT NOT NULL,
    deductions BIGINT NOT NULL,
    net BIGINT NOT NULL,
    employer_taxes BIGINT NOT NULL,
    federal_share BIGINT NOT NULL,
    state_share BIGINT NOT NULL,
    county_share BIGINT NOT NULL,
    statement TEXT NOT NULL,
    CHECK (net >= 0 OR kind = 'VOID'),
    CHECK (gross = net + taxes + share_of_cost + deductions)
);
CREATE UNIQUE INDEX payments_one_per_timesheet ON payments (timesheet_id);
CREATE UNIQUE INDEX payments_one_per_item ON payments (pay_item_id) WHERE pay_item_id IS NOT NULL;
CREATE UNIQUE INDEX payments_voided_once ON payments (voids_id) WHERE voids_id IS NOT NULL;
CREATE INDEX payments_run ON payments (pay_run_id);
CREATE INDEX payments_provider ON payments (provider_id);
CREATE INDEX payments_case ON payments (case_id, period);
CREATE INDEX payments_organization ON payments (organization_id, pay_date);

CREATE TABLE violations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    provider_id BIGINT NOT NULL REFERENCES providers,
    case_id BIGINT NOT NULL REFERENCES cases,
    month DATE NOT NULL,
    triggers TEXT NOT NULL,
    status TEXT NOT NULL,
    review_by DATE NOT NULL,
    upheld_on DATE,
    level INTEGER,
    dispute_by DATE,
    train_by DATE,
    trained_on DATE,
    suspended_from DATE,
    suspended_to DATE,
    disputes INTEGER NOT NULL,
    history TEXT NOT NULL,
    UNIQUE (provider_id, month)
);
CREATE INDEX violations_queue ON violations (status, organization_id);

CREATE TABLE overtime_exceptions (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    recipient_id BIGINT NOT NULL REFERENCES people,
    week_of DATE NOT NULL,
    extra_minutes BIGINT NOT NULL,
    reason TEXT NOT NULL,
    UNIQUE (case_id, week_of)
);

CREATE TABLE sick_leave_accounts (
    id BIGINT PRIMARY KEY REFERENCES providers,
    worked_minutes BIGINT NOT NULL,
    last_worked_on DATE,
    accrued_on DATE,
    usable_from DATE,
    used TEXT NOT NULL
);

CREATE TABLE deductions (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    provider_id BIGINT NOT NULL REFERENCES providers,
    timesheet_id BIGINT REFERENCES timesheets,
    kind TEXT NOT NULL,
    payee TEXT NOT NULL,
    note TEXT,
    priority INTEGER NOT NULL,
    amount BIGINT,
    percent BIGINT,
    total BIGINT,
    balance BIGINT CHECK (balance >= 0),
    schedule TEXT NOT NULL,
    minimum_pay BIGINT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    status TEXT NOT NULL
);
CREATE INDEX deductions_provider ON deductions (provider_id);
CREATE INDEX deductions_timesheet ON deductions (timesheet_id) WHERE timesheet_id IS NOT NULL;

CREATE TABLE remittances (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    payee TEXT NOT NULL,
    month DATE NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    remitted_on DATE NOT NULL
);

CREATE TABLE deduction_lines (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL,
    deduction_id BIGINT NOT NULL REFERENCES deductions,
    provider_id BIGINT NOT NULL,
    payment_id BIGINT REFERENCES payments,
    remittance_id BIGINT REFERENCES remittances,
    kind TEXT NOT NULL,
    payee TEXT NOT NULL,
    source TEXT NOT NULL,
    period TEXT COLLATE "C",
    taken_on DATE NOT NULL,
    amount BIGINT NOT NULL
);
CREATE INDEX deduction_lines_deduction ON deduction_lines (deduction_id, period);
CREATE INDEX deduction_lines_payment ON deduction_lines (payment_id);
CREATE INDEX deduction_lines_remittance ON deduction_lines (remittance_id, organization_id);

CREATE TABLE advances (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    recipient_id BIGINT NOT NULL REFERENCES people,
    month DATE NOT NULL,
    program TEXT NOT NULL,
    pay_date DATE NOT NULL,
    minutes BIGINT NOT NULL,
    hourly_wage BIGINT NOT NULL,
    amounts TEXT NOT NULL,
    withheld TEXT NOT NULL,
    worked_minutes BIGINT NOT NULL,
    worked_gross BIGINT NOT NULL,
    outstanding BIGINT NOT NULL CHECK (outstanding >= 0),
    status TEXT NOT NULL,
    UNIQUE (recipient_id, month)
);
CREATE INDEX advances_queue ON advances (status, month);
