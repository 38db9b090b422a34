WITH waiting AS (
    SELECT DISTINCT
        t.timesheet_id, t.organization_id, f.code, f.class,
        CAST($as_of AS BIGINT) - CAST(t.received_on AS BIGINT) AS age
    FROM timesheets t
    JOIN timesheet_findings f ON f.timesheet_id = t.timesheet_id
    WHERE (t.status = 'HARD_EXCEPTION' AND f.class = 'HARD') OR (t.status = 'HELD' AND f.class = 'SOFT')
)
SELECT
    o.county_name AS county,
    w.code,
    w.class,
    count(*) AS timesheets,
    count(*) FILTER (WHERE w.age <= 1) AS up_to_1_day,
    count(*) FILTER (WHERE w.age BETWEEN 2 AND 5) AS from_2_to_5_days,
    count(*) FILTER (WHERE w.age BETWEEN 6 AND 14) AS from_6_to_14_days,
    count(*) FILTER (WHERE w.age > 14) AS over_14_days,
    max(w.age) AS oldest_days
FROM waiting w
JOIN organizations o ON o.organization_id = w.organization_id
GROUP BY o.county_code, o.county_name, w.code, w.class
ORDER BY o.county_code, w.class, w.code
