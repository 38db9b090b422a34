-- It starts from assignments, not timesheets, so a sheet that never opened is found too.
WITH expected AS (
    SELECT DISTINCT a.assignment_id, a.organization_id, a.case_id, a.recipient_id, a.provider_id, a.program
    FROM assignments a
    JOIN assignment_terms terms ON terms.assignment_id = a.assignment_id AND NOT terms.on_leave
    JOIN program_spans status ON status.case_id = a.case_id AND status.status = 'ELIGIBLE'
    JOIN authorizations hours ON hours.case_id = a.case_id
    WHERE (a.program = 'IHSS' OR hours.wpcs_minutes > 0)
      AND (a.paid_through IS NULL OR a.paid_through < $period_last)
      -- All four hold on at least one day of the period. Least and greatest pass over nulls.
      AND greatest($period_first, a.starts_on, terms.starts_on, status.starts_on, hours.starts_on)
          <= least($period_last, a.ends_on, terms.ends_on, status.ends_on, hours.ends_on)
)
SELECT
    o.county_name AS county,
    c.case_number,
    recipient.last_name || ', ' || recipient.first_name AS recipient_name,
    v.provider_number,
    provider.last_name || ', ' || provider.first_name AS provider_name,
    provider.phone AS provider_phone,
    e.program,
    t.timesheet_number,
    coalesce(t.status, 'NOT_OPENED') AS status,
    CASE t.status WHEN 'SUBMITTED' THEN 'Recipient' ELSE 'Provider' END AS waiting_for,
    coalesce(t.claimed_minutes, 0) AS claimed_minutes,
    greatest(0, CAST($as_of AS BIGINT) - CAST($period_last AS BIGINT)) AS days_since_period_end
FROM expected e
JOIN organizations o ON o.organization_id = e.organization_id
JOIN cases c ON c.case_id = e.case_id
JOIN providers v ON v.provider_id = e.provider_id
LEFT JOIN timesheets t ON t.assignment_id = e.assignment_id AND t.period = $period AND t.is_current
LEFT JOIN person_details recipient ON recipient.person_id = e.recipient_id
LEFT JOIN person_details provider ON provider.person_id = e.provider_id
WHERE t.received_on IS NULL
ORDER BY o.county_code, c.case_number, v.provider_number, e.assignment_id
