-- All that happened on the day, a row for each case and record.
WITH applied AS (
    SELECT p.*, a.status, a.decided_on
    FROM program_applications p
    JOIN chosen USING (disaster_id)
    JOIN applications a ON a.application_id = p.application_id AND a.program = p.program
),
determined AS (
    SELECT
        d.*,
        row_number() OVER (PARTITION BY case_id, status ORDER BY accepted_on, determination_id) AS nth,
        row_number() OVER (PARTITION BY case_id ORDER BY accepted_on DESC, determination_id DESC) AS recency
    FROM determinations d JOIN chosen USING (disaster_id)
    WHERE kind = 'DISASTER'
),
live AS (
    SELECT
        i.*, row_number() OVER (PARTITION BY case_id, kind ORDER BY issuance_id) AS nth,
        CASE kind WHEN 'DISASTER' THEN 'Disaster benefit' WHEN 'DISASTER_SUPPLEMENT' THEN 'Supplement' ELSE 'Replacement' END AS benefit
    FROM issuances i JOIN chosen USING (disaster_id)
    WHERE status <> 'CANCELLED'
),
happened AS (
    SELECT
        'Applied' AS event, applied_on AS day, case_id, application_id AS record_id, CAST(NULL AS BIGINT) AS persons,
        CAST(NULL AS DECIMAL(18, 2)) AS amount, CAST(NULL AS VARCHAR) AS control_number, CAST(NULL AS VARCHAR) AS reason
    FROM applied
    UNION ALL
    SELECT 'Approved' AS event, accepted_on AS day, case_id, determination_id AS record_id, members AS persons, NULL AS amount, NULL AS control_number, NULL AS reason
    FROM determined WHERE status = 'ACTIVE' AND nth = 1
    UNION ALL
    -- An application that outlives the processing period is denied with no determination.
    SELECT 'Denied' AS event, a.decided_on AS day, a.case_id, a.application_id AS record_id, NULL AS persons, NULL AS amount, NULL AS control_number, coalesce(d.reason, 'END_OF_DISASTER_PERIOD') AS reason
    FROM applied a
    LEFT JOIN determined d ON d.case_id = a.case_id AND d.recency = 1 AND d.accepted_on = a.decided_on
    WHERE a.status IN ('DENIED', 'WITHDRAWN')
    UNION ALL
    SELECT 'First supplement' AS event, authorized_on AS day, case_id, issuance_id AS record_id, persons, NULL AS amount, control_number, NULL AS reason
    FROM live WHERE kind = 'DISASTER_SUPPLEMENT' AND nth = 1
    UNION ALL
    SELECT benefit || ' authorized' AS event, authorized_on AS day, case_id, issuance_id AS record_id, persons, authorized AS amount, control_number, NULL AS reason
    FROM live WHERE kind <> 'REPLACEMENT'
    UNION ALL
    SELECT benefit || ' issued' AS event, issued_on AS day, case_id, issuance_id AS record_id, persons, amount, control_number, NULL AS reason
    FROM live
    UNION ALL
    -- A void leaves its own day as it was filed, and comes off the day that it is made.
    SELECT benefit || step AS event, voided_on AS day, case_id, -issuance_id AS record_id, NULL AS persons, -amount AS amount, control_number, NULL AS reason
    FROM live CROSS JOIN (VALUES (' authorized'), (' issued')) AS steps (step)
    WHERE voided_on IS NOT NULL
)
SELECT h.*, c.case_number, o.county_name AS county
FROM happened h
JOIN cases c ON c.case_id = h.case_id
JOIN organizations o ON o.organization_id = c.organization_id
WHERE h.day = CAST($day AS DATE)
