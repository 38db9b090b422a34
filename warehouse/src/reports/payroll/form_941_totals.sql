SELECT
    tax_quarter AS quarter,
    count(DISTINCT provider_id) AS providers,
    sum(gross) - sum(live_in_wages) AS wages,
    sum(federal_income_tax) AS federal_income_tax,
    sum(social_security_wages) AS social_security_wages,
    sum(social_security) + sum(employer_social_security) AS social_security,
    sum(fica_wages) AS medicare_wages,
    sum(medicare) + sum(employer_fica) - sum(employer_social_security) AS medicare,
    sum(federal_income_tax) + sum(social_security) + sum(medicare) + sum(employer_fica) AS total_taxes
FROM payments
WHERE tax_year = $year
GROUP BY tax_quarter
ORDER BY tax_quarter
