WITH attendants AS (
    SELECT
        attendant_id,
        last_value(attendant_first_name ORDER BY service_date, visit_number) AS attendant_first_name,
        last_value(attendant_last_name ORDER BY service_date, visit_number) AS attendant_last_name,
        last_value(discipline ORDER BY service_date, visit_number) AS discipline,
        CAST(coalesce(sum(units), 0) AS DECIMAL(18, 2)) AS attendant_units
    FROM accepted
    GROUP BY attendant_id
)
SELECT
    a.*, v.visit_number, v.provider_name, v.npi_api, v.tin, v.contract_number, v.tpi, v.payer_name,
    v.service_group, v.service_code, v.hcpcs, v.modifiers, v.medicaid_id, v.member_last_name, v.member_first_name,
    v.service_date, v.clock_in_time, v.clock_out_time, v.actual_hours, v.units, v.evv_system,
    concat('Attendant: ', a.attendant_id, '     ', a.attendant_first_name, ' ', a.attendant_last_name, '     Discipline: ', a.discipline,
        '     Total Billable Units: ', a.attendant_units) AS attendant_banner,
    concat(v.provider_line, chr(10), v.member_line, '     Payer: ', v.payer_name) AS parties_banner,
    CAST(NULL AS VARCHAR) AS emphasis
FROM accepted v
JOIN attendants a ON a.attendant_id = v.attendant_id
ORDER BY a.attendant_id, v.service_date, v.visit_number
