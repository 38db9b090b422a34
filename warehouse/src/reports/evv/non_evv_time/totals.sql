SELECT false AS is_of_member, 'Attendant total' AS total_of, CAST(NULL AS VARCHAR) AS emphasis, medicaid_id, attendant_id, CAST(sum(non_evv_hours) AS DECIMAL(18, 2)) AS non_evv_hours
FROM logged GROUP BY medicaid_id, attendant_id
UNION ALL
SELECT true AS is_of_member, 'Member total' AS total_of, 'TOTAL' AS emphasis, medicaid_id, NULL AS attendant_id, CAST(sum(non_evv_hours) AS DECIMAL(18, 2)) AS non_evv_hours
FROM logged GROUP BY medicaid_id
