SELECT
    o.county_name AS county,
    p.pay_date,
    p.period,
    v.provider_number,
    provider.last_name || ', ' || provider.first_name AS provider_name,
    c.case_number,
    p.program,
    p.kind,
    p.service_minutes,
    p.travel_minutes,
    p.overtime_minutes,
    p.gross,
    p.social_security,
    p.medicare,
    p.sdi,
    p.federal_income_tax,
    p.state_income_tax,
    p.share_of_cost,
    p.deductions,
    p.net,
    p.employer_taxes,
    CASE d.method WHEN 'WARRANT' THEN 'Warrant' WHEN 'DIRECT_DEPOSIT' THEN 'Deposit' END AS method,
    coalesce(d.warrant_number, d.trace_number) AS warrant_or_trace
FROM payments p
JOIN organizations o ON o.organization_id = p.organization_id
JOIN providers v ON v.provider_id = p.provider_id
JOIN cases c ON c.case_id = p.case_id
LEFT JOIN person_details provider ON provider.person_id = p.provider_id
-- The last attempt to send it.
LEFT JOIN (SELECT payment_id, max(disbursement_id) AS latest FROM disbursements GROUP BY payment_id) sent
    ON sent.payment_id = p.payment_id
LEFT JOIN disbursements d ON d.disbursement_id = sent.latest
WHERE p.pay_date >= $from AND p.pay_date <= $to
ORDER BY o.county_code, p.pay_date, v.provider_number, c.case_number, p.period, p.payment_id
