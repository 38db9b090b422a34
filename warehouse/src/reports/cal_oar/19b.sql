-- The first work activity scheduled within 90 days of the appraisal, and whether it was attended within 30.
WITH appraised AS (
    SELECT person_id, cutoff, min(CAST(completed_on AS INT)) AS day
    FROM windows JOIN appraisals ON CAST(completed_on AS INT) BETWEEN first_day AND last_day
    WHERE file = 'CalOAR19B'
    GROUP BY person_id, cutoff
),
following AS (
    SELECT
        c.person_id, c.day, a.scheduled,
        a.attended BETWEEN a.scheduled AND least(a.scheduled + 30, c.cutoff) AS is_attended,
        rank() OVER (PARTITION BY c.person_id ORDER BY a.scheduled) AS place
    FROM appraised c
    LEFT JOIN activities a ON a.person_id = c.person_id AND a.is_work AND a.scheduled BETWEEN c.day AND least(c.day + 90, c.cutoff)
),
firsts AS (
    SELECT person_id, day, scheduled, bool_or(is_attended) AS is_attended
    FROM following WHERE place = 1 GROUP BY person_id, day, scheduled
)
SELECT
    p.*,
    CAST(f.day AS DATE) AS appraisal_date,
    CAST(f.scheduled AS DATE) AS first_activity_date,
    CASE WHEN f.is_attended THEN 'Y' WHEN f.scheduled IS NOT NULL THEN 'N' END AS first_activity_attended
FROM population p
LEFT JOIN firsts f ON f.person_id = p.person_id
WHERE p.file = 'CalOAR19B'
