-- The people behind the worksheet: in the quarter, or in its year-to-date column.
WITH lined AS (
    SELECT
        *,
        CASE WHEN line <> '' THEN 'Annual' ELSE CASE item WHEN 28 THEN '1' WHEN 1 THEN '2' WHEN 24 THEN '3' WHEN 27 THEN '4' WHEN 102 THEN '5' END END AS form_line
    FROM behind
    WHERE (line = '' AND item IN (28, 1, 24, 27, 102)) OR (line <> '' AND item BETWEEN 4 AND 13 AND CAST($quarter_number AS BIGINT) = 4)
)
SELECT
    b.county_code, b.form_line AS line, CASE WHEN b.item < 100 THEN concat(b.item, b.line) END AS item,
    to_char(b.month, '%Y-%m') AS month, b.counted_item, c.case_number, b.person_id, d.cin,
    d.last_name || ', ' || d.first_name AS name
FROM lined b
JOIN cases c ON c.case_id = b.case_id
LEFT JOIN person_details d ON d.person_id = b.person_id
WHERE CAST($line AS VARCHAR) IN ('', lower(b.form_line))
    AND (b.place > 0 OR b.form_line = 'Annual' OR (CAST($span AS VARCHAR) = 'year' AND b.item <> 28))
  AND CAST($month AS BIGINT) IN (0, b.place)
  AND CAST($item AS VARCHAR) IN ('', concat(b.item, b.line))
ORDER BY b.county_code, line, lpad(item, 3), month, b.person_id, b.counted_item
