WITH chosen AS (
    SELECT * FROM shown WHERE item IN ('1', '2', '4') AND county NOT LIKE '00 %'
)
SELECT concat('Month ', place) AS label, description AS series,
       sum(CASE place WHEN 1 THEN month_1 WHEN 2 THEN month_2 ELSE month_3 END) AS value
FROM chosen CROSS JOIN (VALUES (1), (2), (3)) AS places (place)
GROUP BY place, item, description
ORDER BY place, item
