SELECT
    o.county_name AS county,
    p.program,
    concat(p.fiscal_year, '-', p.fiscal_year + 1) AS fiscal_year,
    count(DISTINCT p.recipient_id) AS recipients,
    sum(p.service_minutes) AS service_minutes,
    sum(p.gross) AS gross,
    sum(p.share_of_cost) AS share_of_cost,
    sum(p.employer_taxes) AS employer_taxes,
    sum(p.gross) - sum(p.share_of_cost) + sum(p.employer_taxes) AS cost,
    sum(p.federal_share) AS federal_share,
    sum(p.state_share) AS state_share,
    sum(p.county_share) AS county_share
FROM payments p
JOIN organizations o ON o.organization_id = p.organization_id
WHERE p.pay_date >= $from AND p.pay_date <= $to
GROUP BY o.county_code, o.county_name, p.program, p.fiscal_year
ORDER BY o.county_code, 2, 3
