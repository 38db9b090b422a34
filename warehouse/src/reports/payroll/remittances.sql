SELECT
    o.county_name AS county,
    d.payee,
    d.kind,
    v.provider_number,
    provider.last_name || ', ' || provider.first_name AS provider_name,
    sum(d.amount) AS taken,
    sum(CASE WHEN d.remittance_id IS NOT NULL THEN d.amount ELSE 0 END) AS remitted,
    sum(CASE WHEN d.remittance_id IS NULL THEN d.amount ELSE 0 END) AS waiting
FROM deduction_lines d
JOIN organizations o ON o.organization_id = d.organization_id
JOIN providers v ON v.provider_id = d.provider_id
LEFT JOIN person_details provider ON provider.person_id = d.provider_id
WHERE d.kind <> 'OVERPAYMENT' AND d.taken_on >= $from AND d.taken_on <= $to
GROUP BY o.county_code, o.county_name, d.payee, d.kind, v.provider_number, provider.last_name, provider.first_name
ORDER BY o.county_code, d.payee, d.kind, v.provider_number
