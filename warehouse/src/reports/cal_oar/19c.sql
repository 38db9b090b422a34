-- Employment and exits. The hire and the re-entry look past the due date, so a later cutoff can fill them.
WITH w AS (SELECT * FROM windows WHERE file = 'CalOAR19C'),
worked AS (
    SELECT
        person_id,
        max(CASE WHEN type_code = 'SU' AND ends <= last_day THEN ends END) AS subsidized_end,
        -- The end of the third quarter after this one.
        min(least(CAST(period_start + INTERVAL '12 months' AS INT) - 1, cutoff)) AS last_hire
    FROM w JOIN jobs ON starts <= last_day AND ends >= first_day
    GROUP BY person_id
),
employed AS (
    SELECT e.person_id, e.subsidized_end, min(j.starts) AS hired
    FROM worked e
    LEFT JOIN jobs j ON j.person_id = e.person_id AND j.type_code = 'US' AND j.starts BETWEEN e.subsidized_end AND e.last_hire
    GROUP BY e.person_id, e.subsidized_end
),
on_aid AS (SELECT person_id, starts, ends FROM spans WHERE status = 'ACTIVE'),
-- Each last day on aid that is 90 days or more before the cutoff, with the start of the next aid.
breaks AS (
    SELECT a.person_id, a.ends AS day, w.cutoff, min(later.starts) AS back
    FROM w
    JOIN on_aid a ON a.ends BETWEEN first_day AND least(last_day, cutoff - 90)
    LEFT JOIN on_aid later ON later.person_id = a.person_id AND later.ends > a.ends
    GROUP BY a.person_id, a.ends, w.cutoff
),
lasting AS (
    SELECT
        person_id, day, CASE WHEN back <= least(day + 365, cutoff) THEN back END AS reentry,
        row_number() OVER (PARTITION BY person_id ORDER BY day DESC) AS recency
    FROM breaks
    WHERE back IS NULL OR back > day + 90
),
exits AS (
    SELECT x.person_id, x.day, x.reentry, count(j.person_id) > 0 AS is_employed
    FROM lasting x
    LEFT JOIN jobs j ON j.person_id = x.person_id AND x.day BETWEEN j.starts AND j.ends
    WHERE x.recency = 1
    GROUP BY x.person_id, x.day, x.reentry
)
SELECT
    p.*,
    CASE WHEN e.person_id IS NULL THEN 'N' ELSE 'Y' END AS employed,
    CAST(e.subsidized_end AS DATE) AS subsidized_end_date,
    CAST(e.hired AS DATE) AS unsubsidized_hire_date,
    CAST(x.day AS DATE) AS exit_date,
    CASE WHEN x.is_employed THEN 'Y' WHEN NOT x.is_employed THEN 'N' END AS employed_at_exit,
    CAST(x.reentry AS DATE) AS reentry_date
FROM population p
LEFT JOIN employed e ON e.person_id = p.person_id
LEFT JOIN exits x ON x.person_id = p.person_id
WHERE p.file = 'CalOAR19C'
