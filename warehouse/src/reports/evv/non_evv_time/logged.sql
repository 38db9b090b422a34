SELECT
    v.provider_name, v.provider_dba, v.npi_api, v.tin, v.tpi,
    coalesce(a.location, v.location_id) AS location, coalesce(a.region, v.region) AS region, v.sda, v.contract_number,
    v.medicaid_id, v.member_first_name, v.member_last_name, v.attendant_id, v.attendant_first_name, v.attendant_last_name,
    v.visit_number, v.service_date, v.non_evv_hours
FROM performed v
JOIN agencies a ON a.organization_id = v.organization_id
WHERE v.non_evv_minutes > 0
