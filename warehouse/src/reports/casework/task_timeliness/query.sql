SELECT
    county, office, assignee, task_type,
    count(*) FILTER (WHERE open) AS open,
    count(*) FILTER (WHERE overdue) AS overdue,
    count(*) FILTER (WHERE completed_on_time) AS completed_on_time,
    count(*) FILTER (WHERE completed_late) AS completed_late
FROM held
GROUP BY county, office, assignee, task_type
ORDER BY county, office, assignee, task_type
