SELECT county, case_number, recipient_name, office, worker, reassess_by, CAST($as_of AS BIGINT) - CAST(reassess_by AS BIGINT) AS days_overdue
FROM caseload
WHERE reassess_by < CAST($as_of AS DATE)
ORDER BY county, reassess_by, case_number
