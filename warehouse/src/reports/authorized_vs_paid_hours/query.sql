WITH parts AS (
    SELECT case_id, program, limit_minutes AS authorized, 0 AS claimed, 0 AS awaiting, 0 AS paid
    FROM authorized_months
    WHERE service_month = $month
    UNION ALL
    SELECT
        case_id,
        program,
        0 AS authorized,
        claimed_minutes AS claimed,
        CASE status WHEN 'ACCEPTED' THEN service_minutes ELSE 0 END AS awaiting,
        CASE status WHEN 'PAID' THEN service_minutes ELSE 0 END AS paid
    FROM timesheets
    WHERE service_month = $month AND status IN ('ACCEPTED', 'PAID')
),
months AS (
    SELECT case_id, program, sum(authorized) AS authorized, sum(claimed) AS claimed, sum(awaiting) AS awaiting, sum(paid) AS paid
    FROM parts
    GROUP BY case_id, program
)
SELECT
    o.county_name AS county,
    c.case_number,
    recipient.last_name || ', ' || recipient.first_name AS recipient_name,
    m.program,
    m.authorized AS authorized_minutes,
    m.claimed AS claimed_minutes,
    m.claimed - m.awaiting - m.paid AS cutback_minutes,
    m.awaiting AS awaiting_payment_minutes,
    m.paid AS paid_minutes,
    greatest(0, m.authorized - m.awaiting - m.paid) AS unused_minutes,
    -- Tenths of a percent, rounded half up in integers.
    CAST((2000 * m.paid + m.authorized) / (2 * nullif(m.authorized, 0)) * 0.1 AS DECIMAL(9, 1)) AS percent_paid
FROM months m
JOIN cases c ON c.case_id = m.case_id
JOIN organizations o ON o.organization_id = c.organization_id
LEFT JOIN person_details recipient ON recipient.person_id = c.person_id
ORDER BY o.county_code, c.case_number, m.program
