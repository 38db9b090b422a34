SELECT
    b.county_code,
    CASE WHEN l.part = 'F' THEN l.first_cell ELSE l.first_cell + b.place - 1 END AS cell,
    CASE WHEN b.item < 100 THEN concat(b.item, b.line) ELSE 'Comment' END AS item,
    to_char(b.month, '%Y-%m') AS month,
    b.counted_item,
    CASE WHEN b.is_abawd THEN 'Yes' ELSE 'No' END AS is_abawd,
    c.case_number,
    b.person_id,
    d.cin,
    d.last_name || ', ' || d.first_name AS name
FROM behind b
JOIN lines l ON l.item = b.item AND l.line = b.line
JOIN cases c ON c.case_id = b.case_id
LEFT JOIN person_details d ON d.person_id = b.person_id
WHERE b.place > 0 AND b.item <= 101
    AND CASE WHEN CAST($cell AS BIGINT) = 0 THEN true WHEN l.part = 'F' THEN l.first_cell = CAST($cell AS BIGINT) ELSE CAST($cell AS BIGINT) - l.first_cell + 1 IN (b.place, 4) END
ORDER BY b.county_code, cell, month, b.person_id, b.counted_item
