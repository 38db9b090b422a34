SELECT
    CASE t.kind WHEN 'ISSUANCE' THEN 'Issuance' ELSE 'Adjustment' END AS transaction_category,
    t.kind AS transaction_type, s.name AS office, t.need_category, t.need_type, t.method, 'WTW' AS program, t.aid_code,
    c.case_number, n.last_name || ', ' || n.first_name AS case_name, p.made_out_to AS payee,
    to_char(t.service_month, '%m/%Y') AS service_month, t.issued_on, t.posted_on, t.control_number,
    t.fund_code, t.pay_code, t.state_pin, CASE WHEN t.is_employed THEN 'Y' ELSE 'N' END AS employed, t.amount,
    t.support_transaction_id
FROM support_transactions t
JOIN cases c ON c.case_id = t.case_id
LEFT JOIN sites s ON s.site_id = t.site_id
LEFT JOIN person_details n ON n.person_id = c.person_id
LEFT JOIN support_payment_details p ON p.support_payment_id = t.support_payment_id
WHERE t.posted_on BETWEEN CAST($from AS DATE) AND CAST($to AS DATE)
  AND (t.pay_code IS NULL OR t.pay_code NOT IN ('L1', 'L2', 'L3'))
ORDER BY t.posted_on, t.support_transaction_id
