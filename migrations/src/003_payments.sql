CREATE TABLE bank_accounts (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    person_id BIGINT NOT NULL REFERENCES people,
    payee_number TEXT NOT NULL,
    routing_number TEXT NOT NULL,
    account_number TEXT NOT NULL,
    account_type TEXT NOT NULL,
    status TEXT NOT NULL,
    active_from DATE,
    created_at TIMESTAMPTZ NOT NULL
);
CREATE INDEX bank_accounts_person ON bank_accounts (person_id);
CREATE INDEX bank_accounts_status ON bank_accounts (status);
CREATE UNIQUE INDEX bank_accounts_one_in_use ON bank_accounts (person_id) WHERE status <> 'CANCELLED';

CREATE TABLE disbursements (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    payee_id BIGINT NOT NULL REFERENCES people,
    source TEXT NOT NULL,
    batch TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    method TEXT NOT NULL,
    status TEXT NOT NULL,
    issued_on DATE NOT NULL,
    bank_account_id BIGINT REFERENCES bank_accounts,
    warrant_number TEXT UNIQUE,
    made_out_to TEXT,
    trace_number TEXT,
    return_reason TEXT,
    cleared_on DATE,
    forgery_claimed_on DATE,
    is_listed BOOLEAN NOT NULL
);
CREATE INDEX disbursements_source ON disbursements (source);
CREATE UNIQUE INDEX disbursements_sent_once ON disbursements (source) WHERE status NOT IN ('RETURNED', 'VOIDED');
CREATE INDEX disbursements_uncashed ON disbursements (status, issued_on) WHERE method = 'WARRANT';
CREATE INDEX disbursements_batch ON disbursements (batch);
CREATE INDEX disbursements_payee ON disbursements (payee_id);
CREATE INDEX disbursements_trace ON disbursements (trace_number) WHERE trace_number IS NOT NULL;

CREATE TABLE bank_files (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    batch TEXT NOT NULL UNIQUE,
    export_id BIGINT NOT NULL REFERENCES exports,
    created_on DATE NOT NULL,
    effective_on DATE NOT NULL,
    deposits INTEGER NOT NULL,
    prenotes INTEGER NOT NULL,
    total BIGINT NOT NULL,
    next_sequence INTEGER NOT NULL
);

CREATE TABLE positive_pay_files (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT REFERENCES organizations,
    export_id BIGINT NOT NULL REFERENCES exports,
    created_on DATE NOT NULL,
    issued INTEGER NOT NULL,
    total BIGINT NOT NULL,
    voided INTEGER NOT NULL
);

CREATE TABLE ledger_lines (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL,
    county_id BIGINT NOT NULL,
    source TEXT NOT NULL,
    program TEXT NOT NULL,
    fiscal_year INTEGER NOT NULL,
    posted_on DATE NOT NULL,
    account TEXT NOT NULL,
    debit BIGINT NOT NULL,
    credit BIGINT NOT NULL,
    UNIQUE (source, account)
);
CREATE INDEX ledger_lines_posted ON ledger_lines (posted_on);
