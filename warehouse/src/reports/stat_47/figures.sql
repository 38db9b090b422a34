-- Every line for every county, and for the state as county 00. Part F has only a total.
WITH tallies AS (
    SELECT county_code, item, line, place, count(*) AS people FROM behind GROUP BY county_code, item, line, place
),
reported AS (
    SELECT county_code, county_name FROM counties
    UNION ALL
    SELECT '00', 'Statewide' WHERE CAST($is_statewide AS BOOLEAN)
)
SELECT
    r.county_code, r.county_name, l.part, l.item, l.line, l.first_cell, l.description,
    CASE WHEN l.part <> 'F' THEN sum(CASE WHEN t.place = 1 THEN t.people ELSE 0 END) END AS month_1,
    CASE WHEN l.part <> 'F' THEN sum(CASE WHEN t.place = 2 THEN t.people ELSE 0 END) END AS month_2,
    CASE WHEN l.part <> 'F' THEN sum(CASE WHEN t.place = 3 THEN t.people ELSE 0 END) END AS month_3,
    CASE WHEN l.part <> 'F' OR CAST($quarter_number AS BIGINT) = 1 THEN sum(CASE WHEN t.place > 0 THEN t.people ELSE 0 END) END AS total,
    coalesce(sum(t.people), 0) AS year_to_date
FROM reported r
CROSS JOIN lines l
LEFT JOIN tallies t ON t.item = l.item AND t.line = l.line AND r.county_code IN (t.county_code, '00')
GROUP BY r.county_code, r.county_name, l.part, l.item, l.line, l.first_cell, l.description
