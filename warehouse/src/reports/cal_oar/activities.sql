-- A person attends an activity from the day first attended to its end. Orientation is not a work activity.
SELECT
    person_id, activity_group, activity_group <> 'ORIENTATION' AS is_work, is_completed,
    CAST(starts_on AS INT) AS scheduled,
    CAST(first_attended_on AS INT) AS attended,
    coalesce(CAST(ends_on AS INT), 999999) AS ends
FROM work
WHERE kind = 'WTW'
