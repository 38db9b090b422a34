SELECT
    d.payee_id,
    payee.last_name || ', ' || payee.first_name AS payee_name,
    v.provider_number,
    count(*) AS claims,
    sum(d.amount) AS amount,
    min(d.forgery_claimed_on) AS first_claimed_on,
    max(d.forgery_claimed_on) AS last_claimed_on
FROM disbursements d
LEFT JOIN providers v ON v.provider_id = d.payee_id
LEFT JOIN person_details payee ON payee.person_id = d.payee_id
WHERE d.forgery_claimed_on IS NOT NULL
GROUP BY d.payee_id, payee.last_name, payee.first_name, v.provider_number
HAVING count(*) > 1
ORDER BY claims DESC, d.payee_id
