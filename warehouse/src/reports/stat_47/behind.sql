-- The people behind each line of the form, in the counties reported. The figures and the
-- drill-down are both read from here, so they cannot differ.
WITH sources AS (
    SELECT l.item, l.line, i.item AS counted_item, w.is_abawd
    FROM lines l
    CROSS JOIN (SELECT DISTINCT item FROM lines) i
    CROSS JOIN (VALUES (true), (false)) AS w (is_abawd)
    WHERE CASE WHEN w.is_abawd THEN i.item BETWEEN l.a_from AND l.a_to ELSE i.item BETWEEN l.b_from AND l.b_to END
)
SELECT c.county_code, s.item, s.line, c.item AS counted_item, p.place, p.month, c.person_id, c.case_id, c.is_abawd
FROM counted c
JOIN sources s ON s.counted_item = c.item AND s.is_abawd = c.is_abawd
JOIN periods p ON p.period = c.period
JOIN counties k ON k.county_code = c.county_code
