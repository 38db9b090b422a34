WITH working AS (
    SELECT
        c.county, a.provider_id AS person_id, p.gender, p.language, d.race_ethnicity, a.relationship,
        CASE WHEN t.live_in THEN 'Yes' ELSE 'No' END AS lives_in,
        CASE
            WHEN d.birth_date IS NULL THEN NULL
            WHEN d.birth_date > CAST($as_of AS DATE) - INTERVAL '18 years' THEN '0 to 17'
            WHEN d.birth_date > CAST($as_of AS DATE) - INTERVAL '45 years' THEN '18 to 44'
            WHEN d.birth_date > CAST($as_of AS DATE) - INTERVAL '65 years' THEN '45 to 64'
            WHEN d.birth_date > CAST($as_of AS DATE) - INTERVAL '85 years' THEN '65 to 84'
            ELSE '85 and over'
        END AS age
    FROM assignments a
    JOIN caseload c ON c.case_id = a.case_id
    JOIN assignment_terms t ON t.assignment_id = a.assignment_id
    JOIN people p ON p.person_id = a.provider_id
    LEFT JOIN person_details d ON d.person_id = a.provider_id
    WHERE a.starts_on <= CAST($as_of AS DATE) AND (a.ends_on IS NULL OR a.ends_on >= CAST($as_of AS DATE))
      AND t.starts_on <= CAST($as_of AS DATE) AND (t.ends_on IS NULL OR t.ends_on >= CAST($as_of AS DATE))
)
SELECT county, 'Age' AS trait, age AS category, person_id FROM working
UNION ALL
SELECT county, 'Gender' AS trait, gender AS category, person_id FROM working
UNION ALL
SELECT county, 'Language' AS trait, language AS category, person_id FROM working
UNION ALL
SELECT county, 'Race or ethnicity' AS trait, race_ethnicity AS category, person_id FROM working
UNION ALL
SELECT county, 'Relationship' AS trait, relationship AS category, person_id FROM working
UNION ALL
SELECT county, 'Lives in' AS trait, lives_in AS category, person_id FROM working
