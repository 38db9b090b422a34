SELECT * FROM judged
WHERE CASE CAST($figure AS VARCHAR)
    WHEN 'above' THEN is_exception AND is_high
    WHEN 'below' THEN is_exception AND NOT is_high
    ELSE true
END
  AND CAST($worker AS VARCHAR) IN ('', worker)
  AND CAST($service AS VARCHAR) IN ('', service)
ORDER BY county, worker, service, assessment_id
