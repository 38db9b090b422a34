WITH active AS (
    SELECT c.person_id, c.organization_id, c.county, 'Recipient' AS capacity, c.case_number AS person_number
    FROM caseload c
    JOIN program_spans s ON s.case_id = c.case_id
    WHERE s.status <> 'TERMINATED' AND s.starts_on <= CAST($as_of AS DATE) AND (s.ends_on IS NULL OR s.ends_on >= CAST($as_of AS DATE))
    UNION ALL
    SELECT a.provider_id AS person_id, c.organization_id, c.county, 'Provider' AS capacity, v.provider_number AS person_number
    FROM assignments a
    JOIN caseload c ON c.case_id = a.case_id
    JOIN providers v ON v.provider_id = a.provider_id
    WHERE a.starts_on <= CAST($as_of AS DATE) AND (a.ends_on IS NULL OR a.ends_on >= CAST($as_of AS DATE))
),
spread AS (
    SELECT person_id, count(DISTINCT county) AS counties FROM active GROUP BY person_id
)
SELECT DISTINCT a.county, a.capacity, a.person_number, d.last_name || ', ' || d.first_name AS person_name, s.counties
FROM active a
JOIN spread s ON s.person_id = a.person_id
JOIN in_scope mine ON mine.organization_id = a.organization_id
LEFT JOIN person_details d ON d.person_id = a.person_id
WHERE s.counties > 1
ORDER BY 1, 2, 3
