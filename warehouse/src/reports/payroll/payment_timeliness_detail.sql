SELECT * FROM paid
WHERE CASE CAST($figure AS VARCHAR)
    WHEN 'up_to_3_days' THEN up_to_3_days
    WHEN 'from_4_to_7_days' THEN from_4_to_7_days
    WHEN 'from_8_to_14_days' THEN from_8_to_14_days
    WHEN 'over_14_days' THEN over_14_days
    WHEN 'late' THEN late
    ELSE true
END
ORDER BY county_code, days DESC, payment_id
