-- A banner has the spelling of its group's latest visit. The totals follow their rows.
WITH lines AS (
    SELECT
        false AS is_of_member, medicaid_id, attendant_id,
        first_value(concat('Member: ', medicaid_id, '     ', member_first_name, ' ', member_last_name))
            OVER (PARTITION BY medicaid_id ORDER BY service_date DESC, visit_number DESC) AS member,
        first_value(concat('Service Attendant: ', attendant_id, '     ', attendant_first_name, ' ', attendant_last_name))
            OVER (PARTITION BY medicaid_id, attendant_id ORDER BY service_date DESC, visit_number DESC) AS attendant,
        concat_ws('     ', 'Provider: ' || provider_name, 'DBA: ' || provider_dba, 'NPI/API: ' || npi_api, 'TIN: ' || tin)
            || chr(10) || concat_ws('     ', 'Location: ' || location, 'Region: ' || region, 'SDA: ' || sda, 'Contract Number: ' || contract_number) AS provider,
        CAST(NULL AS VARCHAR) AS emphasis, visit_number AS label, service_date, non_evv_hours
    FROM logged
    UNION ALL
    SELECT
        is_of_member, medicaid_id, attendant_id, NULL AS member, NULL AS attendant, NULL AS provider,
        'TOTAL' AS emphasis, total_of AS label, NULL AS service_date, non_evv_hours
    FROM totals
)
SELECT * FROM lines ORDER BY medicaid_id, is_of_member, attendant_id NULLS FIRST, emphasis NULLS FIRST, label
