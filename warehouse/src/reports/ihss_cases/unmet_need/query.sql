SELECT county, case_number, recipient_name, office, worker, program, monthly_minutes, unmet_minutes
FROM caseload
WHERE unmet_minutes > 0
ORDER BY county, case_number
