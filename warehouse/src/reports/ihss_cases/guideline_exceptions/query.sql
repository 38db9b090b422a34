WITH judged AS (
    SELECT c.county, coalesce(w.worker_number, 'None') AS worker, l.service, l.is_exception, l.individual_minutes >= l.low_minutes AS is_high
    FROM assessment_lines l
    JOIN caseload c ON c.case_id = l.case_id
    LEFT JOIN workers w ON w.worker_id = l.worker_id
    WHERE l.high_minutes IS NOT NULL AND l.visited_on >= CAST($from AS DATE) AND l.visited_on <= CAST($to AS DATE)
),
counted AS (
    SELECT
        county, worker, service,
        count(*) AS assessed,
        count(CASE WHEN is_exception AND is_high THEN 1 END) AS above,
        count(CASE WHEN is_exception AND NOT is_high THEN 1 END) AS below
    FROM judged
    GROUP BY county, worker, service
)
SELECT county, worker, service, assessed, above, below
FROM counted
WHERE above + below > 0
ORDER BY county, worker, service
