SELECT
    p.*, o.county_name AS county, c.case_number, v.provider_number,
    p.gross - p.live_in_wages AS taxable_wages
FROM payments p
JOIN organizations o ON o.organization_id = p.organization_id
JOIN cases c ON c.case_id = p.case_id
JOIN providers v ON v.provider_id = p.provider_id
WHERE p.tax_year = $year
  AND CAST($quarter AS BIGINT) IN (0, p.tax_quarter)
  AND CAST($case_number AS VARCHAR) IN ('', c.case_number)
ORDER BY o.county_code, p.pay_date, p.payment_id
