CREATE TABLE people (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    first_name TEXT NOT NULL,
    middle_name TEXT,
    last_name TEXT NOT NULL,
    birth_date DATE,
    death_date DATE,
    gender TEXT,
    ssn TEXT,
    ssn_hash TEXT,
    ssn_status TEXT,
    ssn_override_reason TEXT,
    cin TEXT UNIQUE,
    meds_hash TEXT,
    phone TEXT,
    language TEXT,
    race_ethnicity TEXT,
    address TEXT NOT NULL,
    search_last_name TEXT COLLATE "C" NOT NULL,
    search_first_name TEXT COLLATE "C" NOT NULL,
    search_address TEXT NOT NULL,
    soundex TEXT NOT NULL,
    version INTEGER NOT NULL
);
CREATE INDEX people_ssn ON people (ssn_hash);
CREATE UNIQUE INDEX people_one_per_ssn ON people (ssn_hash) WHERE ssn_override_reason IS NULL;
CREATE INDEX people_meds ON people (meds_hash) WHERE meds_hash IS NOT NULL;
CREATE INDEX people_name ON people (search_last_name, id);
CREATE INDEX people_soundex ON people (soundex);

CREATE TABLE person_ties (
    id BIGSERIAL PRIMARY KEY,
    person_id BIGINT NOT NULL REFERENCES people,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    kind TEXT NOT NULL,
    UNIQUE (person_id, organization_id, kind)
);
CREATE INDEX person_ties_organization ON person_ties (organization_id, kind, person_id);

CREATE TABLE cases (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    kind TEXT NOT NULL,
    number TEXT COLLATE "C" NOT NULL,
    person_id BIGINT NOT NULL REFERENCES people,
    created_at TIMESTAMPTZ NOT NULL,
    UNIQUE (number, county_id, kind)
);
CREATE INDEX cases_person ON cases (person_id);
CREATE INDEX cases_organization ON cases (organization_id);

CREATE TABLE program_spans (
    id BIGSERIAL PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    program TEXT NOT NULL,
    status TEXT NOT NULL,
    reason TEXT,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX program_spans_current ON program_spans (case_id, program, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE workers (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    county_id BIGINT NOT NULL REFERENCES organizations,
    number TEXT COLLATE "C" NOT NULL,
    unit TEXT,
    region TEXT,
    region_group TEXT,
    section TEXT,
    district TEXT,
    department TEXT,
    name TEXT,
    phone TEXT,
    email TEXT,
    user_id BIGINT UNIQUE REFERENCES users,
    supervisor_id BIGINT REFERENCES workers,
    programs TEXT NOT NULL,
    categories TEXT NOT NULL,
    languages TEXT NOT NULL,
    zips TEXT NOT NULL,
    UNIQUE (number, county_id)
);

CREATE TABLE case_events (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    person_id BIGINT NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    triggered_on DATE NOT NULL,
    note TEXT NOT NULL,
    owner_role TEXT NOT NULL,
    worker_id BIGINT REFERENCES workers,
    due_on DATE NOT NULL,
    closed_at TIMESTAMPTZ,
    closed_by TEXT,
    UNIQUE (person_id, kind, triggered_on, organization_id)
);
CREATE INDEX case_events_organization ON case_events (organization_id);
CREATE INDEX case_events_worker ON case_events (worker_id) WHERE closed_at IS NULL;
