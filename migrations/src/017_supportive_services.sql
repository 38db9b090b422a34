CREATE TABLE sites (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    name TEXT NOT NULL,
    fund BIGINT NOT NULL,
    cash BIGINT NOT NULL,
    in_transit BIGINT NOT NULL,
    unreimbursed BIGINT NOT NULL,
    counted_in_by BIGINT REFERENCES users,
    next_check INTEGER NOT NULL,
    checks_left INTEGER NOT NULL,
    bus_tokens INTEGER NOT NULL,
    bus_tickets INTEGER NOT NULL
);
CREATE INDEX sites_organization ON sites (organization_id);

CREATE TABLE site_roles (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    user_id BIGINT NOT NULL REFERENCES users,
    username TEXT NOT NULL,
    kind TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE
);
CREATE INDEX site_roles_site ON site_roles (site_id, user_id);

CREATE TABLE site_alerts (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    raised_at TIMESTAMPTZ NOT NULL,
    resolution TEXT
);
CREATE INDEX site_alerts_site ON site_alerts (site_id);

CREATE TABLE site_entries (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    source TEXT,
    stock TEXT NOT NULL,
    kind TEXT NOT NULL,
    amount BIGINT NOT NULL,
    quantity INTEGER,
    cash_left BIGINT,
    quantity_left INTEGER,
    posted_on DATE NOT NULL,
    posted_by TEXT NOT NULL
);
CREATE INDEX site_entries_site ON site_entries (site_id, stock, posted_on);

CREATE TABLE cash_counts (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    clerk_id BIGINT NOT NULL REFERENCES users,
    day DATE NOT NULL,
    status TEXT NOT NULL,
    fund BIGINT NOT NULL,
    in_box BIGINT NOT NULL,
    in_safe BIGINT NOT NULL,
    in_transit BIGINT NOT NULL,
    unreimbursed BIGINT NOT NULL,
    shortage BIGINT NOT NULL,
    is_escalated BOOLEAN NOT NULL,
    next_unused_check INTEGER,
    counted_by TEXT NOT NULL,
    recounted_by TEXT,
    cause TEXT,
    approved_by TEXT,
    department_head TEXT
);
CREATE UNIQUE INDEX cash_counts_one ON cash_counts (site_id, day);

CREATE TABLE stock_counts (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    stock TEXT NOT NULL,
    month DATE NOT NULL,
    opening INTEGER NOT NULL,
    received INTEGER NOT NULL,
    disbursed INTEGER NOT NULL,
    counted INTEGER NOT NULL,
    short INTEGER NOT NULL,
    short_worth BIGINT NOT NULL,
    counted_on DATE NOT NULL,
    due_on DATE NOT NULL
);
CREATE UNIQUE INDEX stock_counts_one ON stock_counts (site_id, stock, month);

CREATE TABLE ancillary_maximums (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    maximum BIGINT NOT NULL,
    reason TEXT NOT NULL,
    raised_by TEXT NOT NULL,
    raised_on DATE NOT NULL
);
CREATE INDEX ancillary_maximums_person ON ancillary_maximums (person_id);

CREATE TABLE support_authorizations (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    approval_id BIGINT REFERENCES approvals,
    author_id BIGINT NOT NULL REFERENCES users,
    approver_ids TEXT NOT NULL,
    author TEXT NOT NULL,
    activity TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE NOT NULL,
    total BIGINT NOT NULL,
    status TEXT NOT NULL,
    is_over_maximum BOOLEAN NOT NULL,
    duplicate_reason TEXT,
    authorized_on DATE NOT NULL
);
CREATE INDEX support_authorizations_case ON support_authorizations (case_id);
CREATE INDEX support_authorizations_organization ON support_authorizations (organization_id, status);

CREATE TABLE support_payments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    vendor_id BIGINT REFERENCES vendors,
    reissue_of_id BIGINT REFERENCES support_payments,
    line_ids TEXT NOT NULL,
    decider_ids TEXT NOT NULL,
    preparer_id BIGINT REFERENCES users,
    method TEXT NOT NULL,
    payee TEXT NOT NULL,
    made_out_to TEXT NOT NULL,
    reference TEXT,
    amount BIGINT NOT NULL,
    quantity INTEGER,
    number TEXT,
    control_number TEXT NOT NULL,
    status TEXT NOT NULL,
    entered_on DATE NOT NULL,
    issued_on DATE,
    posted_on DATE,
    expires_on DATE,
    mails_at TIMESTAMPTZ,
    is_settled BOOLEAN NOT NULL,
    history TEXT NOT NULL
);
CREATE INDEX support_payments_case ON support_payments (case_id);
CREATE INDEX support_payments_person ON support_payments (person_id);
CREATE INDEX support_payments_site ON support_payments (site_id, method, entered_on);
CREATE UNIQUE INDEX support_payments_one_reissue ON support_payments (reissue_of_id);
CREATE INDEX support_payments_unsettled ON support_payments (id) WHERE NOT is_settled;
CREATE INDEX support_payments_organization ON support_payments (organization_id);

CREATE TABLE support_lines (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    authorization_id BIGINT REFERENCES support_authorizations,
    payment_id BIGINT REFERENCES support_payments,
    vendor_id BIGINT REFERENCES vendors,
    category TEXT NOT NULL,
    need_type TEXT NOT NULL,
    amount BIGINT NOT NULL,
    method TEXT NOT NULL,
    payee TEXT NOT NULL,
    reference TEXT,
    aid_code TEXT,
    fund_code TEXT NOT NULL,
    pay_code TEXT,
    is_employed BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE NOT NULL,
    entered_on DATE NOT NULL,
    status TEXT NOT NULL
);
CREATE INDEX support_lines_person ON support_lines (person_id);
CREATE INDEX support_lines_authorization ON support_lines (authorization_id);

CREATE TABLE support_transactions (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    payment_id BIGINT NOT NULL REFERENCES support_payments,
    line_id BIGINT NOT NULL REFERENCES support_lines,
    kind TEXT NOT NULL,
    category TEXT NOT NULL,
    service_month DATE NOT NULL,
    amount BIGINT NOT NULL,
    ancillary_total BIGINT NOT NULL,
    state_pin TEXT,
    posted_on DATE NOT NULL,
    posted_by TEXT NOT NULL,
    note TEXT
);
CREATE INDEX support_transactions_person ON support_transactions (person_id);
CREATE INDEX support_transactions_line ON support_transactions (line_id);
CREATE INDEX support_transactions_organization ON support_transactions (organization_id);

CREATE TABLE transmittals (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    sender_id BIGINT REFERENCES users,
    number INTEGER NOT NULL,
    day DATE NOT NULL,
    total BIGINT NOT NULL,
    cash BIGINT NOT NULL,
    due_on DATE NOT NULL,
    sent_on DATE,
    carrier TEXT,
    acknowledged_on DATE
);
CREATE UNIQUE INDEX transmittals_number ON transmittals (site_id, number);

CREATE TABLE receipts (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    site_id BIGINT NOT NULL REFERENCES sites,
    case_id BIGINT NOT NULL REFERENCES cases,
    recovery_account_id BIGINT NOT NULL REFERENCES recovery_accounts,
    payment_id BIGINT NOT NULL REFERENCES support_payments,
    line_id BIGINT NOT NULL REFERENCES support_lines,
    transmittal_id BIGINT NOT NULL REFERENCES transmittals,
    number INTEGER NOT NULL,
    category TEXT NOT NULL,
    form TEXT NOT NULL,
    amount BIGINT NOT NULL,
    balance BIGINT NOT NULL,
    taken_on DATE NOT NULL,
    taken_by TEXT NOT NULL,
    void_reason TEXT
);
CREATE UNIQUE INDEX receipts_number ON receipts (site_id, number);
CREATE INDEX receipts_transmittal ON receipts (transmittal_id);
