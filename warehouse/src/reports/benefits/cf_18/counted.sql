-- A row for each case on each line. A line that is a mean has its days.
WITH next_month AS (
    SELECT case_id, status = 'ACTIVE' AS is_eligible, prorated_days,
        date_part('day', month + INTERVAL '1 month' - INTERVAL '1 day') AS length,
        row_number() OVER (PARTITION BY case_id ORDER BY accepted_on DESC, determination_id DESC) AS recency
    FROM determinations
    WHERE program = 'CF' AND kind = 'REGULAR' AND month = CAST($month AS DATE) - INTERVAL '4 months'
),
returned AS (
    SELECT *, row_number() OVER (PARTITION BY case_id ORDER BY applied_on, application_id) AS nth
    FROM applied WHERE month BETWEEN -4 AND -1
),
-- With no determination of the next month, the status on record stands for one.
cohort AS (
    SELECT
        r.case_id, r.kind, r.customer_report_id, r.received_on, r.timing,
        coalesce(d.is_eligible, s.case_id IS NOT NULL) AS is_eligible,
        CAST(d.length AS BIGINT) - d.prorated_days AS days_lost,
        b.month + 5 AS months_away, b.status AS return_status, b.decided_on IS NOT NULL AS has_returned
    FROM reports_due r
    LEFT JOIN next_month d ON d.case_id = r.case_id AND d.recency = 1
    LEFT JOIN (SELECT DISTINCT case_id FROM aided WHERE month = -4 AND is_active) s ON s.case_id = r.case_id
    LEFT JOIN returned b ON b.case_id = r.case_id AND b.nth = 1
    WHERE r.month = -5 AND r.case_id IN (SELECT case_id FROM aided WHERE month = -5 AND is_on_first_day)
),
decided AS (
    SELECT * FROM (
        SELECT *, row_number() OVER (PARTITION BY case_id ORDER BY decided_on DESC, application_id DESC) AS recency
        FROM applied
        WHERE decided_on >= CAST($month AS DATE) - INTERVAL '1 month' AND decided_on < CAST($month AS DATE)
    ) WHERE recency = 1
),
-- Aided in a report's month, and not on the first day of the next unless by a new application.
dropped AS (
    SELECT r.*, row_number() OVER (PARTITION BY r.case_id ORDER BY r.month DESC) AS recency
    FROM reports_due r
    JOIN (SELECT DISTINCT case_id, month FROM aided) was ON was.case_id = r.case_id AND was.month = r.month
    LEFT JOIN (SELECT DISTINCT case_id, month FROM aided) stayed ON stayed.case_id = r.case_id AND stayed.month = r.month + 1
    LEFT JOIN (SELECT DISTINCT case_id, month FROM applied WHERE status = 'APPROVED') anew ON anew.case_id = r.case_id AND anew.month = r.month + 1
    WHERE stayed.case_id IS NULL OR anew.case_id IS NOT NULL
),
applicants AS (
    SELECT a.*, r.kind, r.customer_report_id, r.received_on, -1 - r.month AS months_away, (was.first_month < a.month) IS TRUE AS was_aided
    FROM (SELECT case_id, status, is_expedited, days, month FROM decided) a
    LEFT JOIN dropped r ON r.case_id = a.case_id AND r.recency = 1
    LEFT JOIN (SELECT case_id, min(month) AS first_month FROM aided GROUP BY case_id) was ON was.case_id = a.case_id
),
placed AS (
    SELECT
        case_id, kind, customer_report_id, received_on, CASE WHEN slot = 4 THEN days_lost END AS days,
        CASE
            WHEN slot = 1 THEN '1'
            WHEN slot = 2 AND is_eligible THEN CASE timing WHEN 'TIMELY' THEN '2' WHEN 'UNTIMELY' THEN '4' WHEN 'LATE' THEN '6' END
            WHEN slot = 2 AND NOT has_returned THEN CASE timing WHEN 'TIMELY' THEN '3' WHEN 'UNTIMELY' THEN '5' WHEN 'LATE' THEN '8' END
            WHEN slot = 3 AND is_eligible AND timing = 'LATE' THEN CASE WHEN days_lost IS NULL THEN '6a' ELSE '6b' END
            WHEN slot = 4 AND is_eligible AND timing = 'LATE' AND days_lost IS NOT NULL THEN '7'
            WHEN slot = 5 AND has_returned THEN CAST(2 * months_away + CASE return_status WHEN 'APPROVED' THEN 7 ELSE 8 END AS VARCHAR)
        END AS line
    FROM cohort CROSS JOIN (VALUES (1), (2), (3), (4), (5)) AS slots (slot)
    UNION ALL
    SELECT
        case_id, CASE WHEN slot IN (3, 4) THEN kind END AS kind, customer_report_id, received_on, CASE WHEN slot = 5 THEN days END AS days,
        CASE
            WHEN slot = 1 THEN '17'
            WHEN slot = 2 AND was_aided THEN '18'
            WHEN slot = 3 AND kind IS NOT NULL THEN '19'
            WHEN slot = 4 THEN CAST(2 * months_away + CASE status WHEN 'APPROVED' THEN 20 ELSE 19 END AS VARCHAR)
            WHEN slot = 5 AND status = 'APPROVED' THEN CASE WHEN is_expedited THEN '29' ELSE '33' END
            WHEN slot = 6 AND status = 'APPROVED' AND is_expedited THEN CASE WHEN days <= 3 THEN '30' WHEN days <= 7 THEN '31' ELSE '32' END
            WHEN slot = 6 AND status = 'APPROVED' THEN
                CASE WHEN days <= 7 THEN '34' WHEN days <= 15 THEN '35' WHEN days <= 22 THEN '36' WHEN days <= 30 THEN '37' ELSE '38' END
        END AS line
    FROM applicants CROSS JOIN (VALUES (1), (2), (3), (4), (5), (6)) AS slots (slot)
)
SELECT * FROM placed WHERE line IS NOT NULL
