WITH cells AS (
    SELECT
        county_code,
        CASE WHEN part = 'F' THEN first_cell ELSE first_cell + place - 1 END AS cell,
        CASE place WHEN 1 THEN month_1 WHEN 2 THEN month_2 WHEN 3 THEN month_3 ELSE total END AS value
    FROM figures CROSS JOIN (VALUES (1), (2), (3), (4)) AS places (place)
)
SELECT county_code, concat(CAST($quarter_year AS BIGINT), '-Q', CAST($quarter_number AS BIGINT)) AS quarter/* a column per cell */
FROM cells
GROUP BY county_code
ORDER BY county_code
