SELECT substr(county, 4) AS label, description AS series, total AS value
FROM shown
WHERE item IN ('1', '2', '4') AND county NOT LIKE '00 %'
ORDER BY county, item
