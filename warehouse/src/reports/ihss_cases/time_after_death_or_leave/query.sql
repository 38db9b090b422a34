WITH claimed AS (
    SELECT
        c.county, c.case_number, c.recipient_name, v.provider_number, t.timesheet_number, d.service_date, d.claimed_minutes,
        CASE WHEN t.status IN ('ACCEPTED', 'PAID') THEN d.service_minutes ELSE 0 END AS accepted_minutes,
        CASE
            WHEN d.service_date > c.death_date THEN 'Recipient died'
            WHEN d.service_date > provider.death_date THEN 'Provider died'
            WHEN s.status = 'LEAVE' THEN 'On leave'
        END AS finding
    FROM timesheet_days d
    JOIN timesheets t ON t.timesheet_id = d.timesheet_id
    JOIN caseload c ON c.case_id = t.case_id
    JOIN providers v ON v.provider_id = t.provider_id
    LEFT JOIN person_details provider ON provider.person_id = t.provider_id
    LEFT JOIN program_spans s ON s.case_id = t.case_id AND s.starts_on <= d.service_date AND (s.ends_on IS NULL OR s.ends_on >= d.service_date)
    WHERE t.is_current AND t.received_on IS NOT NULL AND d.claimed_minutes > 0
      AND d.service_date >= CAST($from AS DATE) AND d.service_date <= CAST($to AS DATE)
)
SELECT county, case_number, recipient_name, provider_number, timesheet_number, service_date, finding, claimed_minutes, accepted_minutes
FROM claimed
WHERE finding IS NOT NULL
ORDER BY county, case_number, service_date, timesheet_number
