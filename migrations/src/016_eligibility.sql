CREATE TABLE incomes (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    reference TEXT NOT NULL,
    kind TEXT NOT NULL,
    amount BIGINT NOT NULL,
    frequency TEXT NOT NULL,
    is_unreported BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX incomes_current ON incomes (person_id, reference, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE expenses (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    reference TEXT NOT NULL,
    amount BIGINT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX expenses_current ON expenses (person_id, kind, reference, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE resources (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    reference TEXT NOT NULL,
    amount BIGINT NOT NULL,
    is_liquid BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX resources_current ON resources (person_id, reference, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE circumstances (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    verification TEXT NOT NULL,
    due_on DATE,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX circumstances_current ON circumstances (person_id, kind, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE residences (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    address TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX residences_current ON residences (person_id, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE partnerships (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    partner_id BIGINT NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    is_capi_couple BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX partnerships_current ON partnerships (person_id, partner_id, starts_on) WHERE superseded_at IS NULL;
CREATE INDEX partnerships_partner ON partnerships (partner_id);

CREATE TABLE disasters (
    id BIGSERIAL PRIMARY KEY,
    name TEXT NOT NULL,
    county_ids TEXT NOT NULL,
    method TEXT NOT NULL,
    begins_on DATE NOT NULL,
    ends_on DATE NOT NULL,
    applications_begin_on DATE NOT NULL,
    applications_end_on DATE NOT NULL,
    processing_ends_on DATE NOT NULL
);
CREATE UNIQUE INDEX disasters_name ON disasters (name);

CREATE TABLE disaster_finances (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    disaster_id BIGINT NOT NULL REFERENCES disasters,
    take_home_income BIGINT NOT NULL,
    income_sources TEXT,
    resources TEXT NOT NULL,
    expenses TEXT NOT NULL,
    is_county_employee BOOLEAN NOT NULL,
    removed_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX disaster_finances_kept ON disaster_finances (case_id, disaster_id) WHERE removed_at IS NULL;

CREATE TABLE benefit_programs (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    program TEXT NOT NULL,
    applications TEXT NOT NULL,
    roles TEXT NOT NULL,
    method TEXT,
    is_on_hold BOOLEAN NOT NULL,
    certified_through DATE,
    paid_through DATE,
    authorized_through DATE,
    reviewed_through DATE,
    closes_in DATE
);
CREATE UNIQUE INDEX benefit_programs_one ON benefit_programs (case_id, program);
CREATE INDEX benefit_programs_organization ON benefit_programs (organization_id);

CREATE TABLE program_standings (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    program TEXT NOT NULL,
    status TEXT NOT NULL,
    reason TEXT,
    aid_code TEXT,
    application_number INTEGER NOT NULL,
    recorded_by TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE INDEX program_standings_case ON program_standings (case_id, program);
CREATE UNIQUE INDEX program_standings_current ON program_standings (person_id, case_id, program, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE recovery_accounts (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    support_payment_id BIGINT,
    responsible_ids TEXT NOT NULL,
    notice_id BIGINT REFERENCES documents,
    program TEXT NOT NULL,
    cause TEXT NOT NULL,
    discovered_on DATE NOT NULL,
    is_quality_control_finding BOOLEAN NOT NULL,
    investigation TEXT NOT NULL,
    status TEXT NOT NULL,
    discharge_reason TEXT,
    original_balance BIGINT NOT NULL,
    balance BIGINT NOT NULL,
    last_overissuance_on DATE,
    collects_from DATE
);
CREATE INDEX recovery_accounts_case ON recovery_accounts (case_id, program);
CREATE INDEX recovery_accounts_organization ON recovery_accounts (organization_id, status);

CREATE TABLE recovery_entries (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    recovery_account_id BIGINT NOT NULL REFERENCES recovery_accounts,
    source TEXT,
    kind TEXT NOT NULL,
    month DATE,
    paid BIGINT,
    correct BIGINT,
    amount BIGINT NOT NULL,
    posted_on DATE NOT NULL
);
CREATE INDEX recovery_entries_account ON recovery_entries (recovery_account_id);
CREATE INDEX recovery_entries_source ON recovery_entries (source);

CREATE TABLE determinations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    benefit_program_id BIGINT NOT NULL REFERENCES benefit_programs,
    person_id BIGINT NOT NULL REFERENCES people,
    disaster_id BIGINT REFERENCES disasters,
    program TEXT NOT NULL,
    month DATE NOT NULL,
    run_reason TEXT NOT NULL,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    is_correction BOOLEAN NOT NULL,
    request TEXT NOT NULL,
    computed TEXT NOT NULL,
    decision TEXT NOT NULL,
    override_reason TEXT,
    budget TEXT NOT NULL,
    explanation TEXT NOT NULL,
    previous BIGINT NOT NULL,
    authorized BIGINT NOT NULL,
    overissuance BIGINT NOT NULL,
    children INTEGER NOT NULL,
    immediacy TEXT NOT NULL,
    recovery_account_id BIGINT REFERENCES recovery_accounts,
    approval_id BIGINT REFERENCES approvals,
    notice_id BIGINT REFERENCES documents,
    related_case_ids TEXT NOT NULL,
    authors TEXT NOT NULL,
    run_by TEXT NOT NULL,
    run_at TIMESTAMPTZ NOT NULL,
    accepted_on DATE
);
CREATE INDEX determinations_program ON determinations (benefit_program_id);
CREATE INDEX determinations_case ON determinations (case_id);
CREATE INDEX determinations_person ON determinations (person_id);
CREATE INDEX determinations_disaster ON determinations (disaster_id) WHERE disaster_id IS NOT NULL;
CREATE INDEX determinations_organization ON determinations (organization_id, status);

CREATE TABLE rerun_results (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    job_id BIGINT NOT NULL REFERENCES jobs,
    case_id BIGINT NOT NULL REFERENCES cases,
    benefit_program_id BIGINT NOT NULL REFERENCES benefit_programs,
    determination_id BIGINT REFERENCES determinations,
    month DATE NOT NULL,
    outcome TEXT NOT NULL
);
CREATE UNIQUE INDEX rerun_results_once ON rerun_results (job_id, benefit_program_id);
CREATE INDEX rerun_results_organization ON rerun_results (organization_id);

CREATE TABLE vendors (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    name TEXT NOT NULL,
    provider_number TEXT,
    address TEXT NOT NULL,
    is_suspended BOOLEAN NOT NULL
);
CREATE UNIQUE INDEX vendors_provider ON vendors (organization_id, provider_number);

CREATE TABLE auxiliary_payments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    payee_id BIGINT NOT NULL REFERENCES people,
    vendor_id BIGINT REFERENCES vendors,
    approval_id BIGINT REFERENCES approvals,
    number TEXT NOT NULL,
    program TEXT NOT NULL,
    aid_code TEXT NOT NULL,
    pay_code TEXT,
    amount BIGINT NOT NULL,
    method TEXT NOT NULL,
    immediacy TEXT NOT NULL,
    begin_month DATE NOT NULL,
    end_month DATE NOT NULL,
    business_day INTEGER NOT NULL,
    waits_for_regular_benefit BOOLEAN NOT NULL,
    federal_persons INTEGER NOT NULL,
    non_federal_persons INTEGER NOT NULL,
    comments TEXT,
    status TEXT NOT NULL,
    approved_on DATE,
    is_fully_authorized BOOLEAN NOT NULL
);
CREATE INDEX auxiliary_payments_case ON auxiliary_payments (case_id);
CREATE INDEX auxiliary_payments_organization ON auxiliary_payments (organization_id, status);

CREATE TABLE mass_replacements (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    disaster_id BIGINT REFERENCES disasters,
    job_id BIGINT NOT NULL REFERENCES jobs,
    zips TEXT NOT NULL,
    month DATE NOT NULL,
    approved_on DATE NOT NULL,
    cause TEXT NOT NULL,
    percent BIGINT NOT NULL
);
CREATE INDEX mass_replacements_organization ON mass_replacements (organization_id);

CREATE TABLE issuances (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    payee_id BIGINT REFERENCES people,
    determination_id BIGINT REFERENCES determinations,
    auxiliary_payment_id BIGINT REFERENCES auxiliary_payments,
    disaster_id BIGINT REFERENCES disasters,
    parent_id BIGINT REFERENCES issuances,
    original_id BIGINT REFERENCES issuances,
    mass_replacement_id BIGINT REFERENCES mass_replacements,
    approval_id BIGINT REFERENCES approvals,
    once_key TEXT,
    program TEXT NOT NULL,
    kind TEXT NOT NULL,
    month DATE NOT NULL,
    status TEXT NOT NULL,
    skip_reason TEXT,
    immediacy TEXT NOT NULL,
    method TEXT,
    aid_code TEXT,
    persons INTEGER NOT NULL,
    federal_persons INTEGER NOT NULL,
    authorized BIGINT NOT NULL,
    reduction BIGINT NOT NULL,
    amount BIGINT NOT NULL,
    control_number TEXT NOT NULL,
    authorized_on DATE NOT NULL,
    issued_on DATE,
    available_on DATE,
    voided_on DATE,
    note TEXT
);
CREATE UNIQUE INDEX issuances_once ON issuances (once_key);
CREATE INDEX issuances_case ON issuances (case_id, program, month);
CREATE INDEX issuances_parent ON issuances (parent_id) WHERE parent_id IS NOT NULL;
CREATE INDEX issuances_determination ON issuances (determination_id);
CREATE INDEX issuances_county ON issuances (county_id, month);
CREATE INDEX issuances_organization ON issuances (organization_id, status);

CREATE TABLE ebt_credits (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    source TEXT NOT NULL,
    case_number TEXT NOT NULL,
    control_number TEXT NOT NULL,
    kind TEXT NOT NULL,
    month DATE NOT NULL,
    amount BIGINT NOT NULL,
    available_on DATE NOT NULL,
    export_id BIGINT REFERENCES exports,
    sent_on DATE,
    is_withdrawn BOOLEAN NOT NULL
);
CREATE UNIQUE INDEX ebt_credits_once ON ebt_credits (source);
CREATE INDEX ebt_credits_unsent ON ebt_credits (id) WHERE sent_on IS NULL;
CREATE INDEX ebt_credits_organization ON ebt_credits (organization_id);
