-- Intake timeliness. "Within 30 days" includes both the day itself and the 30th after it.
WITH w AS (SELECT * FROM windows WHERE file = 'CalOAR19A'),
attendance AS (SELECT person_id, is_work, attended FROM w JOIN activities ON attended <= cutoff),
completed AS (
    SELECT person_id, CAST(completed_on AS INT) AS day, CAST(completed_on AS INT) BETWEEN first_day AND last_day AS is_in_period
    FROM w JOIN appraisals ON CAST(completed_on AS INT) <= cutoff
),
oriented AS (
    SELECT o.person_id, o.day, count(a.person_id) > 0 AS is_met
    FROM (
        SELECT person_id, min(scheduled) AS day
        FROM w JOIN activities ON NOT is_work AND scheduled BETWEEN first_day AND last_day
        GROUP BY person_id
    ) o
    LEFT JOIN attendance a ON a.person_id = o.person_id AND NOT a.is_work AND a.attended BETWEEN o.day AND o.day + 30
    GROUP BY o.person_id, o.day
),
-- Someone enters from no status, or from being exempt.
entries AS (
    SELECT s.person_id, min(s.starts) AS day
    FROM w
    JOIN statuses s ON s.status IN ('MANDATORY', 'EXEMPT_VOLUNTEER') AND s.starts BETWEEN first_day AND last_day
    LEFT JOIN statuses eve ON eve.person_id = s.person_id AND eve.ends = s.starts - 1
    WHERE coalesce(eve.status, 'EXEMPT') = 'EXEMPT'
    GROUP BY s.person_id
),
entered AS (
    SELECT e.person_id, e.day, count(c.person_id) > 0 AS is_met
    FROM entries e
    LEFT JOIN completed c ON c.person_id = e.person_id AND c.day BETWEEN e.day - 30 AND e.day + 30
    GROUP BY e.person_id, e.day
),
appraised AS (
    SELECT c.person_id, c.day, count(a.person_id) > 0 AS is_met
    FROM (SELECT person_id, min(day) AS day FROM completed WHERE is_in_period GROUP BY person_id) c
    LEFT JOIN attendance a ON a.person_id = c.person_id AND a.is_work AND a.attended BETWEEN c.day AND c.day + 30
    GROUP BY c.person_id, c.day
)
SELECT
    p.*,
    CAST(o.day AS DATE) AS orientation_date,
    CASE WHEN o.is_met THEN 'Y' WHEN NOT o.is_met THEN 'N' END AS orientation_attended,
    CAST(e.day AS DATE) AS wtw_entry_date,
    CASE WHEN e.is_met THEN 'Y' WHEN NOT e.is_met THEN 'N' END AS appraisal_timely,
    CAST(a.day AS DATE) AS appraisal_date,
    CASE WHEN a.is_met THEN 'Y' WHEN NOT a.is_met THEN 'N' END AS next_activity_timely
FROM population p
LEFT JOIN oriented o ON o.person_id = p.person_id
LEFT JOIN entered e ON e.person_id = p.person_id
LEFT JOIN appraised a ON a.person_id = p.person_id
WHERE p.file = 'CalOAR19A'
