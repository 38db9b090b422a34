-- A decision after the period has not been made yet. Least passes over nulls.
WITH dated AS (
    SELECT
        *,
        CASE WHEN decided_on <= CAST($to AS DATE) THEN status ELSE 'PENDING' END AS standing,
        CAST(least(decided_on, CAST($to AS DATE)) AS BIGINT) AS counted_to
    FROM applications
    WHERE applied_on <= CAST($to AS DATE)
      AND (decided_on IS NULL OR decided_on >= CAST($from AS DATE))
      AND CAST($program AS VARCHAR) IN ('', program)
),
-- The latest worker by the end of the period. In a program that goes by client, the applicant's.
carried AS (
    SELECT
        a.application_id, a.program, w.worker_id,
        row_number() OVER (PARTITION BY a.application_id, a.program ORDER BY p.person_id = a.person_id DESC, p.starts_on DESC) AS recency
    FROM dated a
    JOIN program_workers p ON p.case_id = a.case_id AND p.program = a.program
    JOIN workers w ON w.worker_id = p.worker_id
    WHERE p.starts_on <= CAST($to AS DATE)
)
SELECT
    s.worker_id, c.case_number, a.program, a.applied_on, a.entered_on, a.standing AS status,
    CASE WHEN a.standing = 'PENDING' THEN 1 ELSE 0 END AS pending,
    CASE WHEN a.standing IN ('DENIED', 'WITHDRAWN') THEN 1 ELSE 0 END AS denied,
    CASE WHEN a.standing = 'APPROVED' THEN 1 ELSE 0 END AS approved,
    a.language, a.kind AS application_type, a.type_reason,
    greatest(0, a.counted_to - CAST(a.entered_on AS BIGINT)) AS pended_days,
    a.counted_to - CAST(a.applied_on AS BIGINT) AS elapsed_days,
    s.county, a.application_id
FROM dated a
LEFT JOIN cases c ON c.case_id = a.case_id
LEFT JOIN carried k ON k.application_id = a.application_id AND k.program = a.program AND k.recency = 1
JOIN staff s ON s.worker_key = coalesce(k.worker_id, -a.organization_id)
WHERE s.is_chosen
