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
)
SELECT
    t.task_id, t.created_on, t.due_on, t.closed_on, s.county, s.office,
    coalesce(s.worker_id, b.name, 'Unassigned') AS assignee, y.name AS task_type,
    t.is_open AS open,
    t.is_open AND t.due_on < t.last_day AS overdue,
    t.is_completed AND t.closed_on <= t.due_on AS completed_on_time,
    t.is_completed AND t.closed_on > t.due_on AS completed_late
FROM counted t
JOIN task_types y ON y.task_type_id = t.task_type_id
LEFT JOIN task_banks b ON b.bank_id = t.bank_id
LEFT JOIN workers w ON w.worker_id = t.worker_id
JOIN staff s ON s.worker_key = coalesce(w.worker_id, -t.organization_id)
WHERE s.is_chosen AND (t.is_open OR t.is_completed)
