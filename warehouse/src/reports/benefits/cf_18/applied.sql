-- A transfer, a restoration or a recertification is no new application.
SELECT
    a.case_id, a.application_id, a.applied_on, a.decided_on, a.status, p.is_expedited IS TRUE AS is_expedited,
    CAST(a.decided_on AS BIGINT) - CAST(a.applied_on AS BIGINT) AS days,
    CAST((date_part('year', a.applied_on) - date_part('year', CAST($month AS DATE))) * 12
        + date_part('month', a.applied_on) - date_part('month', CAST($month AS DATE)) AS BIGINT) AS month
FROM applications a
LEFT JOIN program_applications p ON p.application_id = a.application_id AND p.program = a.program
WHERE a.program = 'CF' AND a.case_id IS NOT NULL AND a.kind IN ('NEW', 'REAPPLICATION')
  AND coalesce(a.type_reason, '') <> 'RECERTIFICATION'
