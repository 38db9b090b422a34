-- One row for each time that a person is counted directly in an item. "New" is judged over the
-- whole state since October 1, so a mover is new once. Items above 100 are not on the form.
WITH people AS (
    SELECT
        *,
        period = min(CASE WHEN is_registrant THEN period END) OVER (PARTITION BY person_id) AS is_first_registration,
        period = min(CASE WHEN is_discretionary THEN period END) OVER (PARTITION BY person_id) AS is_first_discretionary
    FROM person_months
),
-- Only hours entered for the month itself make a participant.
placements AS (
    SELECT DISTINCT m.person_id, m.case_id, m.county_code, m.period, m.is_abawd, c.position
    FROM work_hours h
    JOIN work w ON w.person_id = h.person_id AND w.reference = h.reference
    JOIN (VALUES
        ('JOB_SEARCH', 1), ('JOB_CLUB', 2), ('WORKFARE', 3), ('SELF_INITIATED_WORKFARE', 4), ('WORK_EXPERIENCE', 5),
        ('VOCATIONAL_TRAINING', 6), ('EDUCATION', 7), ('JOB_RETENTION', 8), ('OTHER', 9)
    ) AS c (et_component, position) ON c.et_component = w.et_component
    JOIN person_months m ON m.person_id = h.person_id AND m.month = h.month AND m.period > 0
    JOIN et_county_months e ON e.county_code = m.county_code AND e.month = m.month
    WHERE h.total > 0
),
participants AS (
    SELECT
        *,
        row_number() OVER (PARTITION BY person_id ORDER BY period, position) = 1 AS is_first,
        row_number() OVER (PARTITION BY person_id, position ORDER BY period) = 1 AS is_first_in_component
    FROM placements
)
SELECT person_id, case_id, county_code, period, is_abawd, item
FROM (VALUES (1), (2), (3), (28), (29), (101), (102), (103)) AS items (item)
CROSS JOIN people
WHERE CASE item
    WHEN 1 THEN period > 0 AND is_first_registration
    WHEN 2 THEN period > 0 AND is_first_registration AND is_abawd
    WHEN 3 THEN is_first_discretionary
    WHEN 28 THEN period = 0 AND is_registrant
    WHEN 29 THEN period = 0 AND is_registrant AND is_abawd
    WHEN 101 THEN period > 0 AND is_abawd AND NOT is_registrant
    WHEN 102 THEN is_discretionary
    WHEN 103 THEN period > 0 AND NOT is_determined
END
UNION ALL
SELECT
    person_id, case_id, county_code, period, is_abawd,
    CASE part WHEN 'B' THEN 4 WHEN 'C' THEN 4 + position ELSE 14 + position END AS item
FROM (VALUES ('B'), ('C'), ('D')) AS parts (part)
CROSS JOIN participants
WHERE CASE part WHEN 'B' THEN is_first WHEN 'C' THEN is_first_in_component ELSE true END
