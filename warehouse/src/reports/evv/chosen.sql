-- The visits that the filters let through. A filter that was left out is empty.
SELECT
    *, texas_attendant_id AS attendant_id,
    concat_ws('     ', provider_name, 'NPI/API: ' || npi_api, 'TIN: ' || tin, 'Provider Number: ' || contract_number, 'TPI: ' || tpi) AS provider_line,
    concat('Medicaid ID: ', medicaid_id, '     ', member_last_name, ', ', member_first_name) AS member_line
FROM candidates
WHERE service_date BETWEEN CAST($begin AS DATE) AND CAST($end AS DATE)
    AND CAST($medicaid_id AS VARCHAR) IN ('', medicaid_id)
    AND CAST($attendant_id AS VARCHAR) IN ('', texas_attendant_id)
    AND CAST($payer AS VARCHAR) IN ('', payer)
    AND CAST($npi_api AS VARCHAR) IN ('', npi_api)
    AND CAST($cds_employer_id AS VARCHAR) IN ('', cds_employer_id)
