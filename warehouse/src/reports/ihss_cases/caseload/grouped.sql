SELECT
    county, case_number, recipient_name AS name, status, monthly_minutes,
    coalesce(CASE CAST($by AS VARCHAR)
        WHEN 'office' THEN office
        WHEN 'supervisor' THEN supervisor
        WHEN 'worker' THEN worker
        WHEN 'program' THEN program
        WHEN 'zip' THEN zip
        ELSE 'All'
    END, 'None') AS subgroup
FROM caseload
