WITH moves AS (
    SELECT DISTINCT o.county_name AS county, e.person_id, e.triggered_on
    FROM case_events e
    JOIN organizations o ON o.organization_id = e.organization_id
    WHERE e.kind = 'ADDRESS_CHANGED' AND e.triggered_on >= CAST($from AS DATE) AND e.triggered_on <= CAST($to AS DATE)
),
counted AS (
    SELECT county, person_id, count(*) AS changes, min(triggered_on) AS first_on, max(triggered_on) AS last_on
    FROM moves
    GROUP BY county, person_id
)
SELECT m.county, m.person_id, d.last_name || ', ' || d.first_name AS person_name, c.case_number, v.provider_number, m.changes, m.first_on, m.last_on
FROM counted m
LEFT JOIN person_details d ON d.person_id = m.person_id
LEFT JOIN caseload c ON c.person_id = m.person_id AND c.county = m.county
LEFT JOIN providers v ON v.provider_id = m.person_id
WHERE m.changes >= CAST($changes AS BIGINT)
ORDER BY m.county, m.changes DESC, m.person_id
