SELECT
    county, case_number, recipient_name, office, worker, applied_on,
    CAST($as_of AS BIGINT) - CAST(applied_on AS BIGINT) AS days_pending,
    CASE WHEN decide_by < CAST($as_of AS DATE) THEN 'Yes' ELSE 'No' END AS overdue
FROM caseload
WHERE status = 'PENDING'
ORDER BY county, applied_on, case_number
