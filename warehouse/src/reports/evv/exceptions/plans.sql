-- The schedule entries and authorizations that the filters let through.
WITH planned AS (
    SELECT 'Schedule' AS kind, schedule_id AS id, schedule_number AS number, recipient_id, bill_code_id, starts_on, ends_on, organization_id, payer_id, employer_id
    FROM schedules
    UNION ALL
    SELECT 'ServiceAuthorization' AS kind, authorization_id AS id, NULL AS number, recipient_id, bill_code_id, starts_on, ends_on, organization_id, payer_id, employer_id
    FROM service_authorizations
)
SELECT p.*, a.npi_api, c.hcpcs, c.modifiers
FROM planned p
JOIN agencies a ON a.organization_id = p.organization_id
LEFT JOIN bill_codes c ON c.bill_code_id = p.bill_code_id
LEFT JOIN payers y ON y.payer_id = p.payer_id
LEFT JOIN organizations e ON e.organization_id = p.employer_id
WHERE CAST($payer AS VARCHAR) IN ('', y.code) AND CAST($npi_api AS VARCHAR) IN ('', a.npi_api) AND CAST($cds_employer_id AS VARCHAR) IN ('', e.code)
