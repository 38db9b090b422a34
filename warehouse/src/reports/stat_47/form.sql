SELECT
    concat(county_code, ' ', county_name) AS county,
    CASE part
        WHEN 'A' THEN 'Part A. Work registrants and ABAWDs. All counties; a person once in the fiscal year'
        WHEN 'B' THEN 'Part B. New E&T participants. E&T counties; a person once in the fiscal year'
        WHEN 'C' THEN 'Part C. New placements. E&T counties; a person once per component in the fiscal year'
        WHEN 'D' THEN 'Part D. New and continuing participants. E&T counties; every month of participation'
        WHEN 'E' THEN 'Part E. Totals for FNS-583'
        WHEN 'F' THEN 'Part F. Count on October 1. All counties; first quarter only'
        ELSE 'Comments'
    END AS part,
    CASE WHEN item < 100 THEN concat(item, line) END AS item,
    description,
    CASE WHEN part = 'F' THEN CAST(first_cell AS VARCHAR) WHEN item < 100 THEN concat(first_cell, '-', first_cell + 3) END AS cells,
    month_1, month_2, month_3, total
FROM figures
WHERE item <= 101
ORDER BY county_code, first_cell NULLS LAST
