SELECT county, case_number, recipient_name, office, worker, program, recognized_expense
FROM caseload
WHERE recognized_expense > 0
ORDER BY county, case_number
