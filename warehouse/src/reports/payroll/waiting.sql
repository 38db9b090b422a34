WITH aged AS (
    SELECT DISTINCT
        t.timesheet_id, t.timesheet_number, t.period, t.received_on, t.organization_id, f.code, f.class,
        CAST($as_of AS BIGINT) - CAST(t.received_on AS BIGINT) AS age
    FROM timesheets t
    JOIN timesheet_findings f ON f.timesheet_id = t.timesheet_id
    WHERE (t.status = 'HARD_EXCEPTION' AND f.class = 'HARD') OR (t.status = 'HELD' AND f.class = 'SOFT')
)
SELECT
    a.*, o.county_code, o.county_name AS county,
    age <= 1 AS up_to_1_day,
    age BETWEEN 2 AND 5 AS from_2_to_5_days,
    age BETWEEN 6 AND 14 AS from_6_to_14_days,
    age > 14 AS over_14_days
FROM aged a
JOIN organizations o ON o.organization_id = a.organization_id
