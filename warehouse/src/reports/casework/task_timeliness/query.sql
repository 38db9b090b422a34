-- A task is not overdue on a day that has not come, so a period stops at the snapshot's day.
WITH dated AS (
    SELECT *, least(CAST($to AS DATE), CAST($as_of AS DATE)) AS last_day FROM tasks
),
counted AS (
    SELECT
        *,
        closed_on IS NULL OR closed_on > last_day AS is_open,
        status = 'COMPLETED' AND closed_on BETWEEN CAST($from AS DATE) AND last_day AS is_completed
    FROM dated
    WHERE created_on <= last_day
),
held AS (
    SELECT t.*, s.county, s.office, coalesce(s.worker_id, b.name, 'Unassigned') AS assignee, y.name AS task_type
    FROM counted t
    JOIN task_types y ON y.task_type_id = t.task_type_id
    LEFT JOIN task_banks b ON b.bank_id = t.bank_id
    LEFT JOIN workers w ON w.worker_id = t.worker_id
    JOIN staff s ON s.worker_key = coalesce(w.worker_id, -t.organization_id)
    WHERE s.is_chosen AND (t.is_open OR t.is_completed)
)
SELECT
    county, office, assignee, task_type,
    count(CASE WHEN is_open THEN 1 END) AS open,
    count(CASE WHEN is_open AND due_on < last_day THEN 1 END) AS overdue,
    count(CASE WHEN is_completed AND closed_on <= due_on THEN 1 END) AS completed_on_time,
    count(CASE WHEN is_completed AND closed_on > due_on THEN 1 END) AS completed_late
FROM held
GROUP BY county, office, assignee, task_type
ORDER BY county, office, assignee, task_type
