CREATE TABLE program_persons (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    program TEXT NOT NULL,
    status TEXT NOT NULL,
    role TEXT NOT NULL,
    role_reason TEXT,
    status_reason TEXT,
    aid_begins_on DATE NOT NULL,
    is_transfer BOOLEAN NOT NULL,
    assistance TEXT,
    funding TEXT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX program_persons_current ON program_persons (person_id, case_id, program, starts_on) WHERE superseded_at IS NULL;
CREATE INDEX program_persons_case ON program_persons (case_id);

CREATE TABLE household_children (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    responsible_ids TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX household_children_current ON household_children (person_id, case_id, starts_on) WHERE superseded_at IS NULL;
CREATE INDEX household_children_case ON household_children (case_id);

CREATE TABLE allotments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    month DATE NOT NULL,
    amount BIGINT NOT NULL,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX allotments_current ON allotments (person_id, case_id, month) WHERE superseded_at IS NULL;
CREATE INDEX allotments_case ON allotments (case_id);

CREATE TABLE local_minimum_wages (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    amount BIGINT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX local_minimum_wages_current ON local_minimum_wages (person_id, case_id, starts_on) WHERE superseded_at IS NULL;
CREATE INDEX local_minimum_wages_case ON local_minimum_wages (case_id);

CREATE TABLE work_registrations (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    program TEXT NOT NULL,
    status TEXT NOT NULL,
    reason TEXT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX work_registrations_current ON work_registrations (person_id, program, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE abawd_conditions (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX abawd_conditions_current ON abawd_conditions (person_id, kind, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE work (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    reference TEXT NOT NULL,
    kind TEXT NOT NULL,
    type_code TEXT NOT NULL,
    provider TEXT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    closed TEXT NOT NULL,
    weekly_hours BIGINT,
    hourly_wage BIGINT,
    category TEXT,
    occupation TEXT,
    is_countable BOOLEAN NOT NULL,
    first_attended_on DATE,
    is_completed BOOLEAN NOT NULL,
    job_reference TEXT,
    created_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX work_current ON work (person_id, reference) WHERE superseded_at IS NULL;

CREATE TABLE work_hours (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    reference TEXT NOT NULL,
    month DATE NOT NULL,
    total BIGINT NOT NULL,
    weeks TEXT NOT NULL,
    days TEXT NOT NULL,
    use_income BOOLEAN NOT NULL,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX work_hours_current ON work_hours (person_id, reference, month) WHERE superseded_at IS NULL;

CREATE TABLE self_employment_incomes (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    reference TEXT NOT NULL,
    gross TEXT NOT NULL,
    expenses BIGINT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX self_employment_incomes_current ON self_employment_incomes (person_id, reference, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE time_limit_entries (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    month DATE NOT NULL,
    status TEXT,
    time_limit_status TEXT,
    regained_on DATE,
    note TEXT,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX time_limit_entries_current ON time_limit_entries (person_id, month) WHERE superseded_at IS NULL;

CREATE TABLE abawd_months (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    case_id BIGINT REFERENCES cases,
    organization_id BIGINT REFERENCES organizations,
    month DATE NOT NULL,
    status TEXT NOT NULL,
    reason TEXT,
    registration_exemption TEXT,
    derived_exemption_from DATE,
    work_requirement TEXT,
    time_limit_status TEXT,
    countable_months INTEGER NOT NULL,
    months_left INTEGER NOT NULL,
    explanation TEXT NOT NULL,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX abawd_months_current ON abawd_months (person_id, month) WHERE superseded_at IS NULL;
CREATE INDEX abawd_months_month ON abawd_months (month, months_left) WHERE superseded_at IS NULL;
CREATE INDEX abawd_months_person ON abawd_months (person_id);
