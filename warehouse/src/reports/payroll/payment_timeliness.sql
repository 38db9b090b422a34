WITH paid AS (
    SELECT
        p.organization_id,
        p.pay_date > t.due_on AS is_late,
        CAST(p.pay_date AS BIGINT) - CAST(t.received_on AS BIGINT) AS days
    FROM payments p
    JOIN timesheets t ON t.timesheet_id = p.timesheet_id
    WHERE p.pay_date >= $from AND p.pay_date <= $to
)
SELECT
    o.county_name AS county,
    count(*) AS timesheets,
    count(*) FILTER (WHERE days <= 3) AS up_to_3_days,
    count(*) FILTER (WHERE days BETWEEN 4 AND 7) AS from_4_to_7_days,
    count(*) FILTER (WHERE days BETWEEN 8 AND 14) AS from_8_to_14_days,
    count(*) FILTER (WHERE days > 14) AS over_14_days,
    CAST(round(avg(days), 2) AS DECIMAL(18, 2)) AS average_days,
    max(days) AS most_days,
    count(*) FILTER (WHERE is_late) AS late
FROM paid
JOIN organizations o ON o.organization_id = paid.organization_id
GROUP BY o.county_code, o.county_name
ORDER BY o.county_code
