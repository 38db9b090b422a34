SELECT person_id, status, CAST(starts_on AS INT) AS starts, coalesce(CAST(ends_on AS INT), 999999) AS ends
FROM wtw_statuses
