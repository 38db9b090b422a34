CREATE TABLE providers (
    id BIGINT PRIMARY KEY REFERENCES people,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    number TEXT COLLATE "C" NOT NULL UNIQUE,
    enrolled_on DATE NOT NULL
);

CREATE TABLE provider_terms (
    id BIGSERIAL PRIMARY KEY,
    provider_id BIGINT NOT NULL REFERENCES providers,
    status TEXT NOT NULL,
    travel_agreement BOOLEAN NOT NULL,
    overtime_exemption BOOLEAN NOT NULL,
    under_review BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX provider_terms_current ON provider_terms (provider_id, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE wage_rates (
    id BIGSERIAL PRIMARY KEY,
    county_id BIGINT NOT NULL REFERENCES organizations,
    hourly_wage BIGINT NOT NULL,
    maximum_wage BIGINT NOT NULL,
    source TEXT NOT NULL,
    verified BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX wage_rates_current ON wage_rates (county_id, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE authorizations (
    id BIGSERIAL PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    program TEXT NOT NULL,
    monthly_minutes BIGINT NOT NULL,
    wpcs_minutes BIGINT,
    share_of_cost BIGINT NOT NULL,
    pays_county BOOLEAN NOT NULL,
    advance_pay BOOLEAN NOT NULL,
    aid_pending BOOLEAN NOT NULL,
    basis TEXT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX authorizations_current ON authorizations (case_id, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE assignments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    recipient_id BIGINT NOT NULL REFERENCES people,
    provider_id BIGINT NOT NULL REFERENCES providers,
    program TEXT NOT NULL,
    relationship TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    end_reason TEXT,
    paid_through DATE,
    first_assignment_id BIGINT NOT NULL REFERENCES assignments,
    next_period TEXT COLLATE "C" NOT NULL,
    version INTEGER NOT NULL,
    UNIQUE (case_id, provider_id, program, starts_on),
    CHECK (provider_id <> recipient_id)
);
CREATE INDEX assignments_provider ON assignments (provider_id);
CREATE INDEX assignments_recipient ON assignments (recipient_id);
CREATE INDEX assignments_organization ON assignments (organization_id);

CREATE TABLE assignment_terms (
    id BIGSERIAL PRIMARY KEY,
    assignment_id BIGINT NOT NULL REFERENCES assignments,
    on_leave BOOLEAN NOT NULL,
    live_in BOOLEAN NOT NULL,
    monthly_minutes BIGINT,
    hourly_wage BIGINT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX assignment_terms_current ON assignment_terms (assignment_id, starts_on) WHERE superseded_at IS NULL;
