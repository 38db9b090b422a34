WITH timed AS (
    SELECT
        p.payment_id, p.pay_date, t.timesheet_number, t.period, t.received_on, t.due_on,
        o.county_code, o.county_name AS county,
        CAST(p.pay_date AS BIGINT) - CAST(t.received_on AS BIGINT) AS days
    FROM payments p
    JOIN timesheets t ON t.timesheet_id = p.timesheet_id
    JOIN organizations o ON o.organization_id = p.organization_id
    WHERE p.pay_date >= $from AND p.pay_date <= $to
)
SELECT
    *,
    days <= 3 AS up_to_3_days,
    days BETWEEN 4 AND 7 AS from_4_to_7_days,
    days BETWEEN 8 AND 14 AS from_8_to_14_days,
    days > 14 AS over_14_days,
    pay_date > due_on AS late
FROM timed
