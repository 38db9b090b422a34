SELECT
    to_char(f.period_start, '%Y-%m') AS period,
    f.* EXCLUDE (file),
    d.cin, d.birth_date, p.gender AS sex, d.race_ethnicity, p.language, d.first_name, d.last_name
FROM file f
JOIN people p ON p.person_id = f.person_id
LEFT JOIN person_details d ON d.person_id = f.person_id
ORDER BY f.county, d.cin, f.person_id
