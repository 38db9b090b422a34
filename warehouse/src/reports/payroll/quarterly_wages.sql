SELECT
    o.county_name AS county,
    c.case_number,
    recipient.last_name || ', ' || recipient.first_name AS employer_name,
    p.tax_quarter AS quarter,
    count(DISTINCT p.provider_id) AS providers,
    sum(p.gross) AS gross,
    sum(p.gross) - sum(p.live_in_wages) AS taxable_wages,
    sum(p.fica_wages) AS fica_wages,
    sum(p.social_security) AS social_security,
    sum(p.medicare) AS medicare,
    sum(p.federal_income_tax) AS federal_income_tax,
    sum(p.state_income_tax) AS state_income_tax,
    sum(p.sdi) AS sdi,
    sum(p.unemployment_insurance) AS unemployment_insurance,
    sum(p.ett) AS ett,
    sum(p.futa) AS futa
FROM payments p
JOIN organizations o ON o.organization_id = p.organization_id
JOIN cases c ON c.case_id = p.case_id
LEFT JOIN person_details recipient ON recipient.person_id = p.recipient_id
WHERE p.tax_year = $year
GROUP BY o.county_code, o.county_name, c.case_number, recipient.last_name, recipient.first_name, p.tax_quarter
ORDER BY o.county_code, c.case_number, p.tax_quarter
