-- The CalWORKs spans that qualify a person for the files. In every step, a span with no end ends on day 999999.
SELECT
    person_id, case_id, organization_id, status, role, role_reason,
    CAST(starts_on AS INT) AS starts, coalesce(CAST(ends_on AS INT), 999999) AS ends
FROM program_persons
WHERE program = 'CW' AND (
    (role = 'MEM' AND status IN ('ACTIVE', 'PENDING', 'INELIGIBLE'))
    OR (role = 'FRE' AND status = 'ACTIVE' AND is_cal_oar_reason)
)
