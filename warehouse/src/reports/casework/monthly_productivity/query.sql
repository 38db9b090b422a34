-- Falling due is nobody's work.
WITH moved AS (
    SELECT *, row_number() OVER (PARTITION BY customer_report_id ORDER BY step DESC) AS recency
    FROM customer_report_statuses
    WHERE status <> 'DUE' AND status_on >= CAST($month AS DATE) AND status_on < CAST($month AS DATE) + INTERVAL '1 month'
),
reports AS (
    SELECT customer_report_id, case_id, kind, due_month, string_agg(program, ' ' ORDER BY program) AS programs
    FROM customer_reports
    GROUP BY customer_report_id, case_id, kind, due_month
)
SELECT
    s.unit, s.worker_id, c.case_number, d.last_name || ', ' || d.first_name AS case_name,
    r.kind AS report_type, to_char(r.due_month, '%Y-%m') AS submit_month, m.status, m.status_on, r.programs,
    s.county, r.customer_report_id
FROM moved m
JOIN reports r ON r.customer_report_id = m.customer_report_id
JOIN cases c ON c.case_id = r.case_id
LEFT JOIN person_details d ON d.person_id = c.person_id
LEFT JOIN workers w ON w.worker_id = m.worker_id
JOIN staff s ON s.worker_key = coalesce(w.worker_id, -m.organization_id)
WHERE m.recency = 1 AND s.is_chosen
ORDER BY s.county, s.unit, s.worker_id, c.case_number, r.customer_report_id
