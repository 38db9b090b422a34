SELECT
    k.exception, k.label, f.month, f.record, f.number, f.date, f.npi_api,
    m.medicaid_id, d.first_name AS member_first_name, d.last_name AS member_last_name
FROM found f
JOIN kinds k ON k.place = f.place
LEFT JOIN members m ON m.person_id = f.recipient_id
LEFT JOIN person_details d ON d.person_id = f.recipient_id
WHERE CAST($exception AS VARCHAR) IN ('', k.exception)
  AND CAST($in_month AS VARCHAR) IN ('', CAST(f.month AS VARCHAR))
ORDER BY k.place, f.month, m.medicaid_id, f.date, f.number, f.record
