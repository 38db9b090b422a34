-- Status in the month. A flag is Y if it holds on some day of it.
WITH w AS (SELECT * FROM windows WHERE file = 'CalOAR19'),
marks AS (
    SELECT person_id, activity_group AS mark FROM w JOIN activities ON is_work AND attended <= last_day AND ends >= first_day
    UNION ALL
    SELECT person_id, 'EMPLOYED' AS mark FROM w JOIN jobs ON starts <= last_day AND ends >= first_day
    UNION ALL
    SELECT person_id, 'SANCTIONED' AS mark FROM w JOIN statuses ON status = 'SANCTIONED' AND first_day - 1 BETWEEN starts AND ends
    UNION ALL
    SELECT person_id, kind || ' ' || stage AS mark
    FROM w JOIN supportive_services ON CAST(starts_on AS INT) <= last_day AND (ends_on IS NULL OR ends_on >= period_start)
),
flags AS (
    SELECT
        person_id,
        bool_or(mark IN ('EDUCATION', 'OTHER')) AS attending,
        bool_or(mark = 'EMPLOYED') AS employed,
        bool_or(mark = 'EDUCATION') AS in_education,
        bool_or(mark = 'SANCTIONED') AS sanctioned_prior,
        bool_or(mark = 'CHILD_CARE NEED') AS child_care_need,
        bool_or(mark = 'CHILD_CARE RECEIVED') AS child_care_received,
        bool_or(mark = 'HOUSING NEED') AS housing_need,
        bool_or(mark = 'HOUSING RECEIVED') AS housing_received,
        bool_or(mark = 'ANCILLARY NEED') AS ancillary_need,
        bool_or(mark = 'ANCILLARY RECEIVED') AS ancillary_received
    FROM marks
    GROUP BY person_id
)
SELECT
    p.*,
    CASE WHEN f.attending THEN 'Y' ELSE 'N' END AS attending,
    CASE WHEN f.employed THEN 'Y' ELSE 'N' END AS employed,
    CASE WHEN f.in_education THEN 'Y' ELSE 'N' END AS in_education,
    CASE WHEN f.sanctioned_prior THEN 'Y' ELSE 'N' END AS sanctioned_prior,
    CASE WHEN f.sanctioned_prior THEN
        CASE WHEN coalesce(p.wtw_status, '') <> 'SANCTIONED' AND p.cw_status = 'ACTIVE' AND p.cw_role = 'MEM' THEN 'Y' ELSE 'N' END
    END AS sanction_resolved,
    CASE WHEN f.child_care_need THEN 'Y' ELSE 'N' END AS child_care_need,
    CASE WHEN f.child_care_received THEN 'Y' ELSE 'N' END AS child_care_received,
    CASE WHEN f.housing_need THEN 'Y' ELSE 'N' END AS housing_need,
    CASE WHEN f.housing_received THEN 'Y' ELSE 'N' END AS housing_received,
    CASE WHEN f.ancillary_need THEN 'Y' ELSE 'N' END AS ancillary_need,
    CASE WHEN f.ancillary_received THEN 'Y' ELSE 'N' END AS ancillary_received
FROM population p
LEFT JOIN flags f ON f.person_id = p.person_id
WHERE p.file = 'CalOAR19'
