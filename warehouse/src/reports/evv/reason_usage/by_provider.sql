SELECT
    provider_name, npi_api, tin, contract_number, tpi, evv_system, medicaid_id, member_last_name, member_first_name, provider_banner, member_banner, emphasis,
    reason_number, max(reason_category) AS reason_category, reason_description, count(*) AS uses
FROM uses
GROUP BY
    provider_name, npi_api, tin, contract_number, tpi, evv_system, medicaid_id, member_last_name, member_first_name, provider_banner, member_banner, emphasis,
    reason_number, reason_description
ORDER BY npi_api, tin, contract_number NULLS FIRST, tpi NULLS FIRST, evv_system, medicaid_id, reason_number, reason_description
