SELECT
    concat(county_code, ' ', county_name) AS county,
    part,
    CASE WHEN item < 100 THEN concat(item, line) END AS item,
    description,
    CASE WHEN part = 'F' THEN CAST(first_cell AS VARCHAR) WHEN item < 100 THEN concat(first_cell, '-', first_cell + 3) END AS cells,
    month_1, month_2, month_3, total
FROM figures
WHERE item <= 101
ORDER BY county_code, first_cell NULLS LAST
