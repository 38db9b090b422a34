-- 7 CFR 273.7(c)(9) to (11). Line 5 has every month of discretionary exemption, not only the first.
WITH worksheet AS (
    SELECT * FROM (VALUES
        (28, '1', 'Work registrants on October 1'),
        (1, '2', 'New work registrants'),
        (24, '3', 'ABAWDs in qualifying components'),
        (27, '4', 'All other participants'),
        (102, '5', 'Case months of discretionary exemption')
    ) AS given (item, form_line, description)
),
summed AS (
    SELECT
        item, line, first_cell, description,
        sum(month_1) AS month_1, sum(month_2) AS month_2, sum(month_3) AS month_3,
        sum(total) AS total, sum(year_to_date) AS year_to_date
    FROM figures
    WHERE county_code <> '00'
    GROUP BY item, line, first_cell, description
),
assembled AS (
    SELECT
        0 AS first_cell, w.form_line, concat('STAT 47 item ', s.item) AS source, s.item, w.description,
        s.month_1, s.month_2, s.month_3, s.total, CASE WHEN s.item <> 28 THEN s.year_to_date END AS year_to_date
    FROM worksheet w JOIN summed s ON s.item = w.item
    UNION ALL
    SELECT
        first_cell, 'Annual' AS form_line, concat('STAT 47 item ', item, line) AS source, item, description,
        NULL AS month_1, NULL AS month_2, NULL AS month_3, NULL AS total, year_to_date
    FROM summed
    WHERE CAST($quarter_number AS BIGINT) = 4 AND item BETWEEN 4 AND 13 AND line <> ''
)
SELECT form_line AS line, description, CASE WHEN item < 100 THEN source END AS source, month_1, month_2, month_3, total, year_to_date
FROM assembled
ORDER BY first_cell, form_line
