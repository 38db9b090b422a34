-- One report for each case and month: a renewal before a SAR 7, then the first to come, then the first made.
WITH sent AS (
    SELECT
        *,
        CAST((date_part('year', due_month) - date_part('year', CAST($month AS DATE))) * 12
            + date_part('month', due_month) - date_part('month', CAST($month AS DATE)) AS BIGINT) AS month,
        row_number() OVER (PARTITION BY case_id, due_month ORDER BY kind = 'SAR_7', received_on NULLS LAST, customer_report_id) AS choice
    FROM customer_reports
    WHERE program = 'CF' AND kind <> 'CHANGE'
      AND customer_report_id IN (SELECT customer_report_id FROM customer_report_statuses WHERE status IN ('GENERATED', 'SENT'))
)
SELECT
    case_id, month, kind, customer_report_id, due_month, received_on,
    CASE
        WHEN received_on < due_month + INTERVAL '10 days' OR kind = 'RENEWAL' AND received_on < due_month + INTERVAL '15 days' THEN 'TIMELY'
        WHEN received_on < due_month + INTERVAL '1 month' THEN 'UNTIMELY'
        WHEN received_on < due_month + INTERVAL '2 months' THEN 'LATE'
    END AS timing
FROM sent
WHERE choice = 1 AND month BETWEEN -5 AND -2
