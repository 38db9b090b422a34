SELECT * FROM waiting
WHERE CASE CAST($figure AS VARCHAR)
    WHEN 'up_to_1_day' THEN up_to_1_day
    WHEN 'from_2_to_5_days' THEN from_2_to_5_days
    WHEN 'from_6_to_14_days' THEN from_6_to_14_days
    WHEN 'over_14_days' THEN over_14_days
    ELSE true
END
  AND CAST($code AS VARCHAR) IN ('', code)
ORDER BY county_code, code, age DESC, timesheet_id
