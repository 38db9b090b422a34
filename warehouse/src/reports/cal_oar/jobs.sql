SELECT person_id, type_code, CAST(starts_on AS INT) AS starts, coalesce(CAST(ends_on AS INT), 999999) AS ends
FROM work
WHERE kind = 'EMPLOYMENT'
