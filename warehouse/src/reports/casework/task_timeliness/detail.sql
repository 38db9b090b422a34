SELECT * FROM held
WHERE CASE CAST($figure AS VARCHAR)
    WHEN 'open' THEN open
    WHEN 'overdue' THEN overdue
    WHEN 'completed_on_time' THEN completed_on_time
    WHEN 'completed_late' THEN completed_late
    ELSE true
END
  AND CAST($held_at AS VARCHAR) IN ('', coalesce(office, 'None'))
  AND CAST($assignee AS VARCHAR) IN ('', assignee)
  AND CAST($task_type AS VARCHAR) IN ('', task_type)
ORDER BY county, office, assignee, task_type, task_id
