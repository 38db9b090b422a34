WITH recipients AS (
    SELECT
        c.county, c.person_id, p.gender, p.language, d.race_ethnicity, c.program,
        CASE WHEN c.is_severe THEN 'Severe' WHEN NOT c.is_severe THEN 'Not severe' END AS impairment,
        CASE
            WHEN d.birth_date IS NULL THEN NULL
            WHEN d.birth_date > CAST($as_of AS DATE) - INTERVAL '18 years' THEN '0 to 17'
            WHEN d.birth_date > CAST($as_of AS DATE) - INTERVAL '45 years' THEN '18 to 44'
            WHEN d.birth_date > CAST($as_of AS DATE) - INTERVAL '65 years' THEN '45 to 64'
            WHEN d.birth_date > CAST($as_of AS DATE) - INTERVAL '85 years' THEN '65 to 84'
            ELSE '85 and over'
        END AS age
    FROM caseload c
    JOIN people p ON p.person_id = c.person_id
    LEFT JOIN person_details d ON d.person_id = c.person_id
    WHERE c.status IN ('ELIGIBLE', 'LEAVE')
)
SELECT county, 'Age' AS trait, age AS category, person_id FROM recipients
UNION ALL
SELECT county, 'Gender' AS trait, gender AS category, person_id FROM recipients
UNION ALL
SELECT county, 'Language' AS trait, language AS category, person_id FROM recipients
UNION ALL
SELECT county, 'Race or ethnicity' AS trait, race_ethnicity AS category, person_id FROM recipients
UNION ALL
SELECT county, 'Program' AS trait, program AS category, person_id FROM recipients
UNION ALL
SELECT county, 'Impairment' AS trait, impairment AS category, person_id FROM recipients
