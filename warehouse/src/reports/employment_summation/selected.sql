-- The jobs entered in the range. The credit goes to whoever carried the client's program on that
-- day; with two, to the later assignment, and then to WTW.
WITH credited AS (
    SELECT
        w.person_id, w.reference, w.type_code, w.category_label, w.created_on, w.is_countable, w.hourly_wage, w.weekly_hours,
        a.case_id, a.program, a.worker_id AS credited_key,
        row_number() OVER (PARTITION BY w.person_id, w.reference ORDER BY a.starts_on DESC, a.program DESC, a.case_id DESC) AS recency
    FROM work w
    JOIN program_workers a
        ON a.person_id = w.person_id AND w.created_on BETWEEN a.starts_on AND coalesce(a.ends_on, w.created_on)
    WHERE w.kind = 'EMPLOYMENT' AND a.program IN ('WTW', 'REP') AND w.created_on BETWEEN CAST($from AS DATE) AND CAST($to AS DATE)
)
SELECT c.*, s.*
FROM credited c JOIN staff s ON s.worker_key = c.credited_key
WHERE c.recency = 1 AND s.is_chosen
