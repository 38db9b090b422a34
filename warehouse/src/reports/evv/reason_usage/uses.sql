-- An agency's and the member's names are spelled as on their latest visit.
SELECT
    v.npi_api, v.tin, v.contract_number, v.tpi, v.evv_system, v.medicaid_id, v.payer, v.payer_name,
    first_value(v.provider_name) OVER latest AS provider_name,
    first_value(v.member_last_name) OVER latest AS member_last_name,
    first_value(v.member_first_name) OVER latest AS member_first_name,
    first_value(concat(v.provider_line, '     EVV System: ', v.evv_system)) OVER latest AS provider_banner,
    first_value(concat(v.provider_line, '     EVV System: ', v.evv_system, chr(10), v.member_line)) OVER latest AS member_banner,
    v.service_date, v.visit_number, v.clock_in_time, v.clock_out_time,
    r.slot, r.reason_number, r.reason_category, r.reason_description, r.free_text, CAST(NULL AS VARCHAR) AS emphasis
FROM accepted v
JOIN accepted_visit_reasons r ON r.visit_id = v.visit_id
WINDOW latest AS (PARTITION BY v.npi_api, v.tin, v.contract_number, v.tpi, v.evv_system ORDER BY v.service_date DESC, v.visit_number DESC)
