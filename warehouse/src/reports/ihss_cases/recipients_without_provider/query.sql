SELECT county, case_number, recipient_name, phone, office, worker, provider_minutes
FROM caseload
WHERE status = 'ELIGIBLE' AND providers = 0 AND provider_minutes > 0
ORDER BY county, case_number
