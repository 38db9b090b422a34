SELECT k.line, o.county_name AS county, c.case_number, k.kind, k.customer_report_id, k.received_on, k.days, k.case_id
FROM counted k
JOIN cases c ON c.case_id = k.case_id
JOIN organizations o ON o.organization_id = c.organization_id
WHERE CAST($line AS VARCHAR) IN ('', k.line)
  AND (CAST($kind AS VARCHAR) = '' OR CAST($kind AS VARCHAR) = lower(k.kind))
ORDER BY CAST(rtrim(k.line, 'ab') AS BIGINT), k.line, county, c.case_number
