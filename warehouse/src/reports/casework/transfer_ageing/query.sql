-- A step that was never taken is judged on the day of the cancellation, or else of the snapshot.
WITH judged AS (
    SELECT
        *,
        coalesce(sent_on, closed_on, CAST($as_of AS DATE)) > initiate_by AS is_sent_late,
        (coalesce(disposed_on, closed_on, CAST($as_of AS DATE)) >= disposition_due) IS TRUE AS is_decided_late,
        (coalesce(closed_on, CAST($as_of AS DATE)) > complete_by) IS TRUE AS is_completed_late
    FROM transfers
    WHERE notified_on <= CAST($to AS DATE) AND (closed_on IS NULL OR closed_on >= CAST($from AS DATE))
)
SELECT
    t.transfer_id, own.county_name AS county, c.case_number, t.direction, other.name AS other_county, t.status,
    t.initiate_by, t.sent_on, t.day_30, t.sending_ends, t.receiving_starts, t.disposition_due, t.claim_documents_due, t.complete_by,
    t.is_sent_late, t.is_decided_late, t.is_completed_late,
    concat_ws(', ',
        CASE WHEN t.is_sent_late THEN 'Sending' END,
        CASE WHEN t.is_decided_late THEN 'Decision' END,
        CASE WHEN t.is_completed_late THEN 'Completion' END
    ) AS late
FROM judged t
JOIN organizations own ON own.organization_id = t.organization_id
JOIN organizations other ON other.organization_id = t.other_county_id
LEFT JOIN cases c ON c.case_id = t.case_id
ORDER BY county, t.notified_on, t.transfer_id
