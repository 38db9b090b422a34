CREATE TABLE referrals (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    source TEXT NOT NULL,
    referred_on DATE NOT NULL,
    note TEXT,
    application_id BIGINT REFERENCES applications,
    closed_on DATE
);
CREATE INDEX referrals_case ON referrals (case_id);
CREATE UNIQUE INDEX referrals_one_open ON referrals (case_id) WHERE closed_on IS NULL;
CREATE INDEX referrals_organization ON referrals (organization_id);

CREATE TABLE ihss_eligibility (
    id BIGSERIAL PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    category TEXT NOT NULL,
    basis TEXT NOT NULL,
    has_ssi BOOLEAN NOT NULL,
    has_federal_medi_cal BOOLEAN NOT NULL,
    needs_nursing_care BOOLEAN NOT NULL,
    medi_cal_aid_code TEXT,
    medi_cal_share_of_cost BIGINT,
    ihss_share_of_cost BIGINT,
    pays_county BOOLEAN NOT NULL,
    starts_on DATE NOT NULL,
    ends_on DATE,
    recorded_at TIMESTAMPTZ NOT NULL,
    superseded_at TIMESTAMPTZ
);
CREATE UNIQUE INDEX ihss_eligibility_current ON ihss_eligibility (case_id, starts_on) WHERE superseded_at IS NULL;

CREATE TABLE assessments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    assessor TEXT NOT NULL,
    worker_id BIGINT REFERENCES workers,
    visited_on DATE NOT NULL,
    starts_on DATE NOT NULL,
    reassess_by DATE NOT NULL,
    needs TEXT NOT NULL,
    figures TEXT,
    problems TEXT NOT NULL,
    version INTEGER NOT NULL
);
CREATE INDEX assessments_case ON assessments (case_id);
CREATE UNIQUE INDEX assessments_one_open ON assessments (case_id) WHERE status IN ('DRAFT', 'IN_REVIEW');
CREATE UNIQUE INDEX assessments_one_approved ON assessments (case_id) WHERE status = 'APPROVED';
CREATE INDEX assessments_organization ON assessments (organization_id, status);

CREATE TABLE case_decisions (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    requested_on DATE NOT NULL,
    decided_on DATE,
    effective_on DATE NOT NULL,
    is_adverse BOOLEAN NOT NULL,
    reason TEXT,
    message TEXT,
    message_language TEXT,
    redetermined_on DATE,
    assessment_id BIGINT REFERENCES assessments,
    assignment_id BIGINT REFERENCES assignments,
    end_reason TEXT,
    county_id BIGINT REFERENCES organizations,
    transfer_id BIGINT REFERENCES transfers,
    approval_id BIGINT REFERENCES approvals,
    notice_id BIGINT REFERENCES documents,
    effect TEXT NOT NULL
);
CREATE INDEX case_decisions_case ON case_decisions (case_id);
CREATE INDEX case_decisions_organization ON case_decisions (organization_id, status);

CREATE TABLE hearings (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    case_id BIGINT NOT NULL REFERENCES cases,
    person_id BIGINT NOT NULL REFERENCES people,
    decision_id BIGINT REFERENCES case_decisions,
    issue TEXT NOT NULL,
    status TEXT NOT NULL,
    noticed_on DATE NOT NULL,
    requested_on DATE NOT NULL,
    is_late BOOLEAN NOT NULL,
    due_on DATE NOT NULL,
    has_aid_pending BOOLEAN NOT NULL,
    scheduled_on DATE,
    closed_on DATE,
    outcome TEXT,
    ordered_adjustments TEXT
);
CREATE INDEX hearings_case ON hearings (case_id);
CREATE INDEX hearings_organization ON hearings (organization_id, status);

CREATE TABLE provider_enrollments (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    person_id BIGINT NOT NULL REFERENCES people,
    started_on DATE NOT NULL,
    form_signed_on DATE,
    oriented_on DATE,
    agreement_signed_on DATE,
    background_cleared_on DATE,
    eligible_on DATE
);
CREATE UNIQUE INDEX provider_enrollments_one_open ON provider_enrollments (person_id, organization_id) WHERE eligible_on IS NULL;
CREATE INDEX provider_enrollments_organization ON provider_enrollments (organization_id);

CREATE TABLE provider_exclusions (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    person_id BIGINT NOT NULL REFERENCES people,
    reason TEXT NOT NULL,
    starts_on DATE NOT NULL,
    reinstated_on DATE
);
CREATE INDEX provider_exclusions_person ON provider_exclusions (person_id);

CREATE TABLE ihss_case_profiles (
    id BIGSERIAL PRIMARY KEY,
    case_id BIGINT NOT NULL UNIQUE REFERENCES cases,
    is_disaster_risk BOOLEAN NOT NULL,
    companion_ids TEXT NOT NULL
);
