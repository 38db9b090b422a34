-- One row for each time that a record is counted. An authorization covers a visit when the member,
-- agency, HCPCS and modifiers agree and the date is within it. Units are not considered.
WITH visits AS (
    SELECT *, to_char(service_date, '%Y-%m') AS month, concat('Visit:', visit_id) AS record FROM performed
),
covering AS (
    SELECT a.recipient_id, a.organization_id, a.starts_on, a.ends_on, c.hcpcs, c.modifiers
    FROM service_authorizations a JOIN bill_codes c ON c.bill_code_id = a.bill_code_id
),
in_force AS (
    SELECT p.*, m.month, greatest(m.first_day, p.starts_on) AS first_day, least(m.last_day, coalesce(p.ends_on, m.last_day)) AS last_day
    FROM plans p CROSS JOIN months m
    WHERE p.kind = 'ServiceAuthorization'
)
SELECT 1 AS place, to_char(p.starts_on, '%Y-%m') AS month, concat(p.kind, ':', p.id) AS record, p.number, p.starts_on AS date, p.npi_api, p.recipient_id
FROM plans p
LEFT ANTI JOIN performed_visits v ON v.organization_id = p.organization_id AND v.schedule_number = p.number
WHERE p.kind = 'Schedule' AND p.starts_on BETWEEN CAST($begin AS DATE) AND CAST($end AS DATE) AND p.ends_on < CAST($as_of AS DATE)
UNION ALL
SELECT 2 AS place, month, record, visit_number AS number, service_date AS date, npi_api, recipient_id FROM visits WHERE schedule_number IS NULL
UNION ALL
SELECT 3 AS place, v.month, v.record, v.visit_number AS number, v.service_date AS date, v.npi_api, v.recipient_id
FROM visits v
LEFT ANTI JOIN covering a ON a.recipient_id = v.recipient_id AND a.organization_id = v.organization_id AND a.hcpcs = v.hcpcs
    AND a.modifiers = v.sorted_modifiers AND v.service_date BETWEEN a.starts_on AND coalesce(a.ends_on, v.service_date)
UNION ALL
SELECT 4 AS place, a.month, concat(a.kind, ':', a.id) AS record, a.number, a.starts_on AS date, a.npi_api, a.recipient_id
FROM in_force a
LEFT ANTI JOIN performed_visits v ON a.recipient_id = v.recipient_id AND a.organization_id = v.organization_id AND a.hcpcs = v.hcpcs
    AND a.modifiers = v.sorted_modifiers AND v.service_date BETWEEN a.first_day AND a.last_day
WHERE a.first_day <= a.last_day AND a.first_day <= CAST($as_of AS DATE)
UNION ALL
SELECT 5 AS place, month, record, visit_number AS number, service_date AS date, npi_api, recipient_id FROM visits WHERE status IN ('OPEN', 'NEEDS_MAINTENANCE')
