-- Here and in the later steps, a month is counted from the month of submission: -1 is the last.
SELECT DISTINCT p.case_id, m.month, p.starts_on <= m.first_day AS is_on_first_day, p.status = 'ACTIVE' AS is_active
FROM (VALUES
    (-5, CAST($month AS DATE) - INTERVAL '5 months'),
    (-4, CAST($month AS DATE) - INTERVAL '4 months'),
    (-3, CAST($month AS DATE) - INTERVAL '3 months'),
    (-2, CAST($month AS DATE) - INTERVAL '2 months'),
    (-1, CAST($month AS DATE) - INTERVAL '1 month')
) AS m (month, first_day)
JOIN program_persons p ON p.starts_on < m.first_day + INTERVAL '1 month' AND (p.ends_on IS NULL OR p.ends_on >= m.first_day)
WHERE p.program = 'CF' AND p.status IN ('ACTIVE', 'INELIGIBLE')
