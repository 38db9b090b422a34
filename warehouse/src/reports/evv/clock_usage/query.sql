-- The counts are of visits, not of clock events. A percentage is rounded half up in hundredths.
WITH counted AS (
    SELECT
        attendant_id, medicaid_id, npi_api, tin, contract_number, tpi,
        last_value(attendant_last_name ORDER BY service_date, visit_number) AS attendant_last_name,
        last_value(attendant_first_name ORDER BY service_date, visit_number) AS attendant_first_name,
        last_value(provider_name ORDER BY service_date, visit_number) AS provider_name,
        last_value(provider_line ORDER BY service_date, visit_number) AS provider_line,
        count(*) AS visits,
        count(CASE WHEN is_auto_verified THEN 1 END) AS auto_verified,
        count(CASE WHEN 'GUI' IN (method_in, method_out) THEN 1 END) AS gui,
        count(CASE WHEN 'Landline' IN (method_in, method_out) THEN 1 END) AS landline,
        count(CASE WHEN 'Alternative Device' IN (method_in, method_out) THEN 1 END) AS device,
        count(CASE WHEN 'Mobile Method' IN (method_in, method_out) THEN 1 END) AS mobile
    FROM accepted
    GROUP BY attendant_id, medicaid_id, npi_api, tin, contract_number, tpi
)
SELECT
    *,
    CAST(CAST((20000 * auto_verified + visits) / (2 * visits) AS DECIMAL(16, 0)) * 0.01 AS DECIMAL(18, 2)) AS auto_verified_percent,
    CAST(CAST((20000 * gui + visits) / (2 * visits) AS DECIMAL(16, 0)) * 0.01 AS DECIMAL(18, 2)) AS gui_percent,
    CAST(CAST((20000 * landline + visits) / (2 * visits) AS DECIMAL(16, 0)) * 0.01 AS DECIMAL(18, 2)) AS landline_percent,
    CAST(CAST((20000 * device + visits) / (2 * visits) AS DECIMAL(16, 0)) * 0.01 AS DECIMAL(18, 2)) AS device_percent,
    CAST(CAST((20000 * mobile + visits) / (2 * visits) AS DECIMAL(16, 0)) * 0.01 AS DECIMAL(18, 2)) AS mobile_percent,
    CAST(NULL AS VARCHAR) AS emphasis
FROM counted
ORDER BY attendant_id, medicaid_id, npi_api, tin, contract_number NULLS FIRST, tpi NULLS FIRST
