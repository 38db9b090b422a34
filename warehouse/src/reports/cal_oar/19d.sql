-- Education. The interest is that of the latest appraisal up to the period's end.
WITH w AS (SELECT * FROM windows WHERE file = 'CalOAR19D'),
answers AS (
    SELECT person_id, wants_education, row_number() OVER (PARTITION BY person_id ORDER BY completed_on DESC) AS recency
    FROM w JOIN appraisals ON CAST(completed_on AS INT) <= last_day
),
schooling AS (
    SELECT
        person_id,
        bool_or(is_completed AND ends < first_day) AS completed_before,
        bool_or(attended <= last_day AND ends >= first_day) AS attends
    FROM w CROSS JOIN activities
    WHERE activity_group = 'EDUCATION'
    GROUP BY person_id
)
SELECT
    p.*,
    CASE WHEN a.wants_education THEN 'Y' WHEN NOT a.wants_education THEN 'N' END AS education_interest,
    CASE WHEN s.completed_before THEN 'Y' ELSE 'N' END AS education_completed_before,
    CASE WHEN s.attends THEN 'Y' ELSE 'N' END AS in_education
FROM population p
LEFT JOIN answers a ON a.person_id = p.person_id AND a.recency = 1
LEFT JOIN schooling s ON s.person_id = p.person_id
WHERE p.file = 'CalOAR19D'
