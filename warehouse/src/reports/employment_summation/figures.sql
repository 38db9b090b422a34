-- A row per worker, and a total that is computed from the jobs themselves. Means skip blanks, and are
-- rounded half up in hundredths.
WITH jobs AS (
    SELECT worker_key, person_id, is_countable, CAST(hourly_wage * 100 AS BIGINT) AS wage, CAST(weekly_hours * 100 AS BIGINT) AS hours
    FROM selected
),
groups AS (
    SELECT worker_key AS group_key, worker_key AS member_key FROM staff
    UNION ALL
    SELECT 0 AS group_key, worker_key AS member_key FROM staff
    UNION ALL
    SELECT 0 AS group_key, 0 AS member_key
),
summed AS (
    SELECT
        g.group_key,
        count(j.person_id) AS new_employments,
        count(DISTINCT j.person_id) AS work_registrants,
        count(CASE WHEN j.is_countable THEN 1 END) AS countable,
        (2 * sum(j.wage) + count(j.wage)) / nullif(2 * count(j.wage), 0) AS wage,
        (2 * sum(j.hours) + count(j.hours)) / nullif(2 * count(j.hours), 0) AS hours
    FROM groups g LEFT JOIN jobs j ON j.worker_key = g.member_key
    GROUP BY g.group_key
)
SELECT
    group_key = 0 AS is_total, s.worker_key,
    CASE WHEN group_key = 0 THEN 'Total' ELSE s.region_group END AS region_group,
    s.region, s.office, s.unit, s.worker_id, s.county, new_employments, work_registrants, countable,
    CAST(CAST(wage AS DECIMAL(16, 0)) * 0.01 AS DECIMAL(18, 2)) AS average_wage,
    CAST(CAST(hours AS DECIMAL(16, 0)) * 0.01 AS DECIMAL(18, 2)) AS average_hours
FROM summed LEFT JOIN staff s ON s.worker_key = group_key
WHERE group_key = 0 OR new_employments > 0
