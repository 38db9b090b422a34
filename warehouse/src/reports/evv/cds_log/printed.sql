-- A banner has the spelling of its group's latest visit. The totals follow their rows.
WITH lines AS (
    SELECT
        5 AS depth, cds_employer_id, employer_id, medicaid_id, attendant_id, CAST(NULL AS DATE) AS day,
        first_value(concat('CDS Employer: ', cds_employer_id, '     ', employer_first_name, ' ', employer_last_name))
            OVER (PARTITION BY cds_employer_id, employer_id ORDER BY service_date DESC, visit_number DESC) AS employer,
        concat_ws('     ', 'FMSA: ' || provider_name, 'DBA: ' || provider_dba, 'NPI/API: ' || npi_api, 'TIN: ' || tin, 'Location: ' || location,
            'Region: ' || region, 'SDA: ' || sda, 'Contract Number: ' || contract_number)
            || chr(10) || first_value(concat('Member: ', medicaid_id, '     ', member_first_name, ' ', member_last_name))
            OVER (PARTITION BY employer_id, medicaid_id ORDER BY service_date DESC, visit_number DESC) AS member,
        first_value(concat('CDS Employee: ', attendant_id, '     ', attendant_first_name, ' ', attendant_last_name))
            OVER (PARTITION BY employer_id, medicaid_id, attendant_id ORDER BY service_date DESC, visit_number DESC) AS employee,
        CAST(NULL AS VARCHAR) AS emphasis, visit_number AS label, procedure, service, service_date, clock_in_time, clock_out_time,
        actual_hours, non_evv_rounded_hours, bill_hours, place, reasons
    FROM logged
    UNION ALL
    SELECT
        depth, cds_employer_id, employer_id, medicaid_id, attendant_id, service_date AS day,
        NULL AS employer, NULL AS member, NULL AS employee, 'TOTAL' AS emphasis,
        concat_ws(' ', total_of, to_char(service_date, '%m/%d/%Y')) AS label,
        NULL AS procedure, NULL AS service, NULL AS visit_date, NULL AS clock_in_time, NULL AS clock_out_time,
        actual_hours, non_evv_rounded_hours, bill_hours, NULL AS place, NULL AS reasons
    FROM totals
)
SELECT * FROM lines
ORDER BY cds_employer_id, employer_id, depth < 2, medicaid_id NULLS FIRST, depth < 3, attendant_id NULLS FIRST, depth DESC, day, label
