WITH counted AS (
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
