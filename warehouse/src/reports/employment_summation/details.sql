-- A status began when its run of spans began: a change of role alone does not start it again.
WITH spans AS (
    SELECT
        *,
        lag(status) OVER (PARTITION BY person_id, case_id, program ORDER BY starts_on) = status
            AND CAST(lag(ends_on) OVER (PARTITION BY person_id, case_id, program ORDER BY starts_on) AS INT) + 1 = CAST(starts_on AS INT) AS continues
    FROM program_persons
    WHERE program IN ('WTW', 'REP', 'CW', 'RCA') AND starts_on <= CAST($to AS DATE)
),
dated AS (
    SELECT
        person_id, case_id, program, status, role, role_reason, ends_on,
        max(CASE WHEN continues IS NOT TRUE THEN starts_on END) OVER (PARTITION BY person_id, case_id, program ORDER BY starts_on) AS status_date
    FROM spans
),
standing AS (SELECT * FROM dated WHERE ends_on IS NULL OR ends_on >= CAST($to AS DATE)),
-- Of CalWORKs and RCA, the one whose status changed last. CalWORKs wins a tie.
cash AS (
    SELECT *, row_number() OVER (PARTITION BY person_id ORDER BY status_date DESC, program, status, case_id DESC) AS recency
    FROM standing WHERE program IN ('CW', 'RCA')
),
cash_workers AS (
    SELECT
        a.case_id, a.program, s.office, s.office_number, s.worker_id,
        row_number() OVER (PARTITION BY a.case_id, a.program ORDER BY a.starts_on DESC) AS recency
    FROM program_workers a LEFT JOIN staff s ON s.worker_key = a.worker_id
    WHERE a.program IN ('CW', 'RCA') AND a.starts_on <= CAST($to AS DATE)
),
registrations AS (
    SELECT person_id, status, row_number() OVER (PARTITION BY person_id ORDER BY starts_on DESC, program DESC) AS recency
    FROM work_registrations
    WHERE program IN ('WTW', 'REP') AND starts_on <= CAST($to AS DATE) AND (ends_on IS NULL OR ends_on >= CAST($from AS DATE))
),
activities AS (
    SELECT
        person_id, job_reference, starts_on, ends_on, weekly_hours,
        row_number() OVER (PARTITION BY person_id, job_reference ORDER BY starts_on DESC, reference DESC) AS recency
    FROM work WHERE job_reference IS NOT NULL
)
SELECT
    j.region_group, j.region, c.case_number, d.last_name || ', ' || d.first_name AS work_registrant, d.cin,
    j.office, j.unit, j.worker_id, initcap(own.status) AS status, r.status AS work_registration_status,
    cash.program AS cash_program, w.office AS cash_office, w.office_number AS cash_office_number, w.worker_id AS cash_worker_id,
    cash.status AS cash_status, cash.status_date AS cash_status_date, cash.role AS cash_role, cash.role_reason AS cash_role_reason,
    e.provider AS employer, j.category_label AS category,
    CASE j.type_code
        WHEN 'GB' THEN 'Grant-based on-the-job training'
        WHEN 'OJ' THEN 'On-the-job training'
        WHEN 'PW' THEN 'Paid private work experience'
        WHEN 'SE' THEN 'Self-employment'
        WHEN 'SU' THEN 'Subsidized'
        WHEN 'SW' THEN 'Supported or transitional work'
        WHEN 'US' THEN 'Unsubsidized'
        WHEN 'WS' THEN 'Work study'
        ELSE j.type_code
    END AS employment_type,
    j.created_on, CASE WHEN j.is_countable THEN 'Y' ELSE 'N' END AS countable, j.hourly_wage, j.weekly_hours, e.occupation,
    a.starts_on AS activity_start, a.ends_on AS activity_end, a.weekly_hours AS activity_hours,
    j.county, j.person_id, j.reference
FROM selected j
JOIN cases c ON c.case_id = j.case_id
LEFT JOIN person_details d ON d.person_id = j.person_id
LEFT JOIN work_details e ON e.person_id = j.person_id AND e.reference = j.reference
LEFT JOIN standing own ON own.person_id = j.person_id AND own.case_id = j.case_id AND own.program = j.program
LEFT JOIN registrations r ON r.person_id = j.person_id AND r.recency = 1
LEFT JOIN cash ON cash.person_id = j.person_id AND cash.recency = 1
LEFT JOIN cash_workers w ON w.case_id = cash.case_id AND w.program = cash.program AND w.recency = 1
LEFT JOIN activities a ON a.person_id = j.person_id AND a.job_reference = j.reference AND a.recency = 1
ORDER BY j.worker_id, j.worker_key, work_registrant, j.person_id, j.created_on, j.reference
