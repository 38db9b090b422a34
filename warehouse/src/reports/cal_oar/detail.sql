SELECT
    c.county, c.measure, CASE WHEN c.is_met THEN 'Y' ELSE 'N' END AS in_numerator,
    c.case_number, c.person_id, d.cin, d.last_name || ', ' || d.first_name AS name
FROM counted c
JOIN measures m ON m.measure = c.measure
LEFT JOIN person_details d ON d.person_id = c.person_id
WHERE c.in_denominator
    AND CAST($measure AS VARCHAR) IN ('', c.measure)
    AND (CAST($count AS VARCHAR) <> 'numerator' OR c.is_met)
ORDER BY c.county, m.place, c.person_id
