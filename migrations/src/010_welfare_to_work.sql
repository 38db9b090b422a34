CREATE TABLE wtw_statuses (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    status TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX wtw_statuses_current ON wtw_statuses (person_id, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE appraisals (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    completed_on DATE NOT NULL,
    wants_education BOOLEAN NOT NULL,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX appraisals_current ON appraisals (person_id, completed_on) WHERE superseded_at IS NULL;

CREATE TABLE supportive_services (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    stage TEXT NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX supportive_services_current ON supportive_services (person_id, kind, stage, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE home_visiting (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    offered_on DATE NOT NULL,
    is_accepted BOOLEAN NOT NULL,
    starts_on DATE,
    ends_on DATE,
    people TEXT NOT NULL,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX home_visiting_current ON home_visiting (person_id, case_id, offered_on) WHERE superseded_at IS NULL;
CREATE INDEX home_visiting_case ON home_visiting (case_id);

CREATE TABLE program_workers (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    program TEXT NOT NULL,
    worker_id BIGINT NOT NULL REFERENCES workers,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX program_workers_current ON program_workers (person_id, case_id, program, starts_on) WHERE superseded_at IS NULL;
CREATE INDEX program_workers_case ON program_workers (case_id);
CREATE INDEX program_workers_worker ON program_workers (worker_id);
