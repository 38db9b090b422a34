WITH facts AS (
    SELECT
        organization_id, provider_id, service_minutes, travel_minutes, overtime_minutes, overtime_premium,
        CAST(NULL AS VARCHAR) AS status, CAST(NULL AS BIGINT) AS level, CAST(NULL AS VARCHAR) AS triggers
    FROM payments
    WHERE service_month = $month
    UNION ALL
    SELECT organization_id, provider_id, 0, 0, 0, CAST(0 AS DECIMAL(18, 2)), status, level, triggers
    FROM violations
    WHERE service_month = $month
)
SELECT
    o.county_name AS county,
    v.provider_number,
    provider.last_name || ', ' || provider.first_name AS provider_name,
    sum(f.service_minutes) AS service_minutes,
    sum(f.travel_minutes) AS travel_minutes,
    sum(f.overtime_minutes) AS overtime_minutes,
    sum(f.overtime_premium) AS overtime_premium,
    max(f.status) AS violation,
    max(f.level) AS level,
    max(f.triggers) AS triggers
FROM facts f
JOIN organizations o ON o.organization_id = f.organization_id
JOIN providers v ON v.provider_id = f.provider_id
LEFT JOIN person_details provider ON provider.person_id = f.provider_id
GROUP BY o.county_code, o.county_name, v.provider_number, provider.last_name, provider.first_name
HAVING sum(f.overtime_minutes) > 0 OR max(f.status) IS NOT NULL
ORDER BY o.county_code, v.provider_number
