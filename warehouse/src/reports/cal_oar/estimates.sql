-- Every measure for each county that has anyone in a file, and overall as county 00.
WITH reported AS (
    SELECT DISTINCT county, county_name FROM tallies
    UNION ALL
    SELECT '00' AS county, 'Overall' AS county_name
),
summed AS (
    SELECT r.county, r.county_name, m.measure, coalesce(sum(t.numerator), 0) AS numerator, coalesce(sum(t.denominator), 0) AS denominator
    FROM reported r
    CROSS JOIN measures m
    LEFT JOIN tallies t ON t.measure = m.measure AND r.county IN (t.county, '00')
    GROUP BY r.county, r.county_name, m.measure
)
SELECT
    s.*, m.description, m.file, p.period_start, p.period_end, p.cutoff_date, m.basis,
    -- In tenths of a percent, half up.
    CAST(CAST((2000 * numerator + denominator) / nullif(2 * denominator, 0) AS DECIMAL(4, 0)) * 0.1 AS DECIMAL(4, 1)) AS percent
FROM summed s
JOIN measures m ON m.measure = s.measure
JOIN periods p ON p.file = m.file
ORDER BY s.county, m.place
