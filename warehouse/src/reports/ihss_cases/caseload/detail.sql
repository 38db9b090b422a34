SELECT * FROM grouped
WHERE CASE CAST($figure AS VARCHAR)
    WHEN 'referred' THEN status = 'REFERRED'
    WHEN 'pending' THEN status = 'PENDING'
    WHEN 'eligible' THEN status = 'ELIGIBLE'
    WHEN 'on_leave' THEN status = 'LEAVE'
    WHEN 'denied' THEN status = 'DENIED'
    WHEN 'withdrawn' THEN status = 'WITHDRAWN'
    WHEN 'terminated' THEN status = 'TERMINATED'
    WHEN 'monthly_minutes' THEN monthly_minutes > 0
    ELSE true
END
  AND CAST($subgroup AS VARCHAR) IN ('', subgroup)
ORDER BY county, subgroup, case_number
