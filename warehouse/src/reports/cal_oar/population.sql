-- One row per file and person with a qualifying span in its period. The span that starts last, in
-- any county, is the reference span; only then is the row cut to the counties in scope.
WITH ranked AS (
    SELECT
        w.file, w.period_start, w.period_end, s.person_id, s.case_id, s.organization_id, s.status, s.role, s.role_reason,
        least(s.ends, w.last_day) AS reference_day,
        row_number() OVER (PARTITION BY w.file, s.person_id ORDER BY s.starts DESC, s.status, s.case_id DESC) AS recency
    FROM windows w
    JOIN spans s ON s.starts <= w.last_day AND s.ends >= w.first_day
)
SELECT
    r.file, r.period_start, r.period_end, o.county_code AS county, o.county_name, c.case_number, r.person_id,
    r.status AS cw_status, r.role AS cw_role, r.role_reason AS cw_role_reason, t.status AS wtw_status,
    r.status = 'ACTIVE' AND coalesce(t.status, 'EXEMPT') <> 'EXEMPT' AS is_wtw_person,
    r.status = 'ACTIVE' AND coalesce(t.status, '') IN ('MANDATORY', 'EXEMPT_VOLUNTEER') AS is_participant
FROM ranked r
JOIN in_scope i ON i.organization_id = r.organization_id
JOIN organizations o ON o.organization_id = r.organization_id
JOIN cases c ON c.case_id = r.case_id
LEFT JOIN statuses t ON t.person_id = r.person_id AND r.reference_day BETWEEN t.starts AND t.ends
WHERE r.recency = 1
