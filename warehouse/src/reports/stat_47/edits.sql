-- One row per county, column and comparison. E1 to E10 and W1 are printed on the published form;
-- the other warnings are Almoner's own. It reads only the figures, so it can check any filed report.
WITH cells AS (
    SELECT county_code, item, line, place, CASE place WHEN 1 THEN month_1 WHEN 2 THEN month_2 WHEN 3 THEN month_3 ELSE total END AS value
    FROM figures CROSS JOIN (VALUES (1), (2), (3), (4)) AS places (place)
),
-- Each comparison adds up some lines, each with a sign. The sum must be zero, or at most zero.
terms AS (
    SELECT * FROM (VALUES
        ('E3', 'a', 14, 14, 'a', 1), ('E3', 'a', 5, 13, 'a', -1),
        ('E3', 'b', 14, 14, 'b', 1), ('E3', 'b', 5, 13, 'b', -1),
        ('E4', '', 24, 24, '', 1), ('E4', '', 17, 23, 'a', -1),
        ('E5', '', 25, 25, '', 1), ('E5', '', 15, 16, 'a', -1),
        ('E6', '', 26, 26, '', 1), ('E6', '', 15, 23, 'b', -1),
        ('E7', '', 27, 27, '', 1), ('E7', '', 25, 26, '', -1),
        ('E8', '', 2, 2, '', 1), ('E8', '', 1, 1, '', -1),
        ('E9', '', 29, 29, '', 1), ('E9', '', 28, 28, '', -1),
        ('W1', '', 3, 3, '', 1), ('W1', '', 2, 2, '', -1),
        ('W2', 'a', 4, 4, 'a', 1), ('W2', 'a', 14, 14, 'a', -1),
        ('W2', 'b', 4, 4, 'b', 1), ('W2', 'b', 14, 14, 'b', -1),
        ('W4', '', 13, 13, '', 1), ('W4', '', 23, 23, '', 1),
        ('W5', '', 103, 103, '', 1)
    ) AS given (edit, comparison, first_item, last_item, line, sign)
)
SELECT
    c.county_code, t.edit, min(CASE WHEN t.sign > 0 THEN t.first_item END) AS item, c.place AS form_column,
    CASE WHEN t.edit IN ('E3', 'E4', 'E5', 'E6', 'E7') THEN sum(t.sign * c.value) = 0 ELSE coalesce(sum(t.sign * c.value), 0) <= 0 END AS holds
FROM cells c
JOIN terms t ON t.line = c.line AND c.item BETWEEN t.first_item AND t.last_item
GROUP BY c.county_code, c.place, t.edit, t.comparison
UNION ALL
SELECT county_code, 'E1' AS edit, item, 4 AS form_column, total = month_1 + month_2 + month_3 AS holds FROM figures WHERE item <= 27
UNION ALL
SELECT county_code, 'E2' AS edit, item, place AS form_column, sum(CASE line WHEN '' THEN value ELSE -value END) = 0 AS holds
FROM cells WHERE item BETWEEN 4 AND 23 GROUP BY county_code, place, item
UNION ALL
SELECT county_code, 'E10' AS edit, item, 4 AS form_column, CAST($quarter_number AS BIGINT) = 1 OR total IS NULL AS holds FROM figures WHERE item IN (28, 29)
UNION ALL
SELECT county_code, 'W3' AS edit, min(item) AS item, place AS form_column, sum(CASE WHEN item <= 13 THEN value ELSE -value END) <= 0 AS holds
FROM cells WHERE line <> '' AND item BETWEEN 5 AND 23 AND item <> 14 GROUP BY county_code, place, line, item % 10
