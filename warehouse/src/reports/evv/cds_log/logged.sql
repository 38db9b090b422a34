-- A visit's reasons are stacked in its one row, so that its hours are never repeated.
WITH stacked AS (
    SELECT
        visit_id,
        array_to_string(array_agg(reason_number ORDER BY slot), chr(10)) AS reason_numbers,
        array_to_string(array_agg(coalesce(reason_category, '') ORDER BY slot), chr(10)) AS reason_categories,
        array_to_string(array_agg(coalesce(reason_description, '') ORDER BY slot), chr(10)) AS reason_descriptions,
        array_to_string(array_agg(coalesce(free_text, '') ORDER BY slot), chr(10)) AS free_texts,
        array_to_string(array_agg(concat_ws(' · ', reason_number, reason_category, reason_description, free_text) ORDER BY slot), chr(10)) AS reasons
    FROM performed_visit_reasons
    GROUP BY visit_id
)
SELECT
    v.provider_name, v.provider_dba, v.npi_api, v.tin, v.tpi, coalesce(a.location, v.location_id) AS location, v.region, v.sda, v.contract_number,
    v.cds_employer_id, v.employer_id, v.employer_first_name, v.employer_last_name,
    v.medicaid_id, v.member_first_name, v.member_last_name, v.attendant_id, v.attendant_first_name, v.attendant_last_name,
    v.visit_number, nullif(concat_ws(' ', v.hcpcs, v.modifiers), '') AS procedure, v.service, v.service_date, v.clock_in_time, v.clock_out_time,
    v.actual_hours, v.non_evv_rounded_hours, v.bill_hours, v.place,
    r.reason_numbers, r.reason_categories, r.reason_descriptions, nullif(rtrim(r.free_texts, chr(10)), '') AS free_texts, r.reasons
FROM performed v
JOIN agencies a ON a.organization_id = v.organization_id
LEFT JOIN stacked r ON r.visit_id = v.visit_id
WHERE v.cds_employer_id IS NOT NULL
