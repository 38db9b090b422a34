-- One row per person and period in which they are a federally funded, non-assistance CalFresh
-- member or applicant. The days that matter end where a derived exemption begins.
WITH spans AS (
    SELECT
        m.person_id, m.case_id, m.organization_id, m.starts_on, m.status, p.period, p.month,
        greatest(CAST(m.starts_on AS INT), p.first_day) AS first_day,
        least(CAST(m.ends_on AS INT), p.last_day, CAST(a.derived_exemption_from AS INT) - 1) AS last_day
    FROM periods p
    JOIN program_persons m
        ON CAST(m.starts_on AS INT) <= p.last_day AND (m.ends_on IS NULL OR CAST(m.ends_on AS INT) >= p.first_day)
    LEFT JOIN abawd_months a ON a.person_id = m.person_id AND a.month = p.month
    WHERE m.program = 'CF' AND m.role = 'MEM' AND m.status IN ('ACTIVE', 'PENDING')
        AND m.assistance = 'NA' AND m.funding = 'FEDERAL'
),
-- A person's exemptions never overlap, so a span has a mandatory day if they do not fill it.
judged AS (
    SELECT
        s.person_id, s.case_id, s.organization_id, s.starts_on, s.period, s.month,
        s.status = 'ACTIVE' AND s.last_day - s.first_day + 1 > sum(
            CASE WHEN r.person_id IS NULL THEN 0
            ELSE greatest(0, least(CAST(r.ends_on AS INT), s.last_day) - greatest(CAST(r.starts_on AS INT), s.first_day) + 1) END
        ) AS has_mandatory_day
    FROM spans s
    LEFT JOIN work_registrations r ON r.person_id = s.person_id AND r.program = 'CFWR' AND r.status = 'EXEMPT'
    GROUP BY s.person_id, s.case_id, s.organization_id, s.starts_on, s.status, s.period, s.month, s.first_day, s.last_day
),
-- The month belongs to the county of the span that starts last.
ranked AS (
    SELECT
        person_id, case_id, organization_id, period, month,
        bool_or(has_mandatory_day) OVER (PARTITION BY person_id, period) AS has_mandatory_day,
        row_number() OVER (PARTITION BY person_id, period ORDER BY starts_on DESC, case_id DESC) AS rank
    FROM judged
)
SELECT
    r.person_id, r.case_id, o.county_code, r.period, r.month,
    r.has_mandatory_day AS is_registrant,
    coalesce(a.status = 'AB', false) AS is_abawd,
    coalesce(a.time_limit_status = 'DISCRETIONARY', false) AND r.period > 0 AS is_discretionary,
    a.person_id IS NOT NULL AS is_determined
FROM ranked r
JOIN organizations o ON o.organization_id = r.organization_id
LEFT JOIN abawd_months a ON a.person_id = r.person_id AND a.month = r.month
WHERE r.rank = 1
