-- Each block has every week of every month that the range touches, even an empty one.
WITH ranked AS (
    SELECT *, CAST(dense_rank() OVER (
        ORDER BY npi_api, tin, contract_number NULLS FIRST, payer, service_group NULLS FIRST, service_code NULLS FIRST, hcpcs, sorted_modifiers
    ) AS BIGINT) AS block
    FROM accepted
),
latest AS (SELECT *, row_number() OVER (PARTITION BY block ORDER BY service_date DESC, visit_number DESC) AS recency FROM ranked),
days AS (SELECT b.block, c.* FROM (SELECT DISTINCT block FROM ranked) b CROSS JOIN calendar c),
summed AS (
    SELECT
        d.block, d.month_start, d.week_of,
        max(CASE weekday WHEN 0 THEN day_number END) AS sunday_day, sum(CASE weekday WHEN 0 THEN units END) AS sunday,
        max(CASE weekday WHEN 1 THEN day_number END) AS monday_number, sum(CASE weekday WHEN 1 THEN units END) AS monday,
        max(CASE weekday WHEN 2 THEN day_number END) AS tuesday_number, sum(CASE weekday WHEN 2 THEN units END) AS tuesday,
        max(CASE weekday WHEN 3 THEN day_number END) AS wednesday_number, sum(CASE weekday WHEN 3 THEN units END) AS wednesday,
        max(CASE weekday WHEN 4 THEN day_number END) AS thursday_number, sum(CASE weekday WHEN 4 THEN units END) AS thursday,
        max(CASE weekday WHEN 5 THEN day_number END) AS friday_number, sum(CASE weekday WHEN 5 THEN units END) AS friday,
        max(CASE weekday WHEN 6 THEN day_number END) AS saturday_number, sum(CASE weekday WHEN 6 THEN units END) AS saturday,
        CAST(coalesce(sum(units), 0) AS DECIMAL(18, 2)) AS units_verified
    FROM days d
    LEFT JOIN ranked v ON v.block = d.block AND v.service_date = d.day
    GROUP BY d.block, d.month_start, d.week_of
)
SELECT
    b.provider_name, b.provider_dba, b.npi_api, b.tin, b.contract_number, b.tpi, b.medicaid_id, b.member_last_name, b.member_first_name,
    b.payer, b.payer_name, b.service_group, b.service_code, b.hcpcs, nullif(b.sorted_modifiers, '') AS modifiers,
    to_char(s.month_start, '%Y-%m') AS month, s.*,
    CAST(sum(s.units_verified) OVER (PARTITION BY s.block, s.month_start) AS DECIMAL(18, 2)) AS month_units
FROM summed s
JOIN latest b ON b.block = s.block AND b.recency = 1
