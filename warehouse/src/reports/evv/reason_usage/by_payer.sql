SELECT payer, payer_name, emphasis, reason_number, max(reason_category) AS reason_category, reason_description, count(*) AS uses
FROM uses
GROUP BY payer, payer_name, emphasis, reason_number, reason_description
ORDER BY payer, reason_number, reason_description
