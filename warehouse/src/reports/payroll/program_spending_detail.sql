SELECT
    p.*, o.county_name AS county, c.case_number, v.provider_number,
    p.gross - p.share_of_cost + p.employer_taxes AS cost
FROM payments p
JOIN organizations o ON o.organization_id = p.organization_id
JOIN cases c ON c.case_id = p.case_id
JOIN providers v ON v.provider_id = p.provider_id
WHERE p.pay_date >= $from AND p.pay_date <= $to
  AND CAST($program AS VARCHAR) IN ('', p.program)
  AND CAST($fiscal_year AS VARCHAR) IN ('', concat(p.fiscal_year, '-', p.fiscal_year + 1))
ORDER BY o.county_code, p.pay_date, p.payment_id
