SELECT
    c.county, coalesce(w.worker_number, 'None') AS worker, l.service, c.case_number, l.assessment_id, l.visited_on,
    l.individual_minutes, l.low_minutes, l.high_minutes,
    l.is_exception, l.individual_minutes >= l.low_minutes AS is_high
FROM assessment_lines l
JOIN caseload c ON c.case_id = l.case_id
LEFT JOIN workers w ON w.worker_id = l.worker_id
WHERE l.high_minutes IS NOT NULL AND l.visited_on >= CAST($from AS DATE) AND l.visited_on <= CAST($to AS DATE)
