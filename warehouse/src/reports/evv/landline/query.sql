-- The agency and payer are those of the month's earliest visit, and the name is from its latest.
-- Mobile and non-fixed VoIP are not allowed: Texas Children's Health Plan provider alert, 2024-06-14.
WITH calls AS (
    SELECT
        *, to_char(service_date, '%Y-%m') AS month,
        regexp_replace(lower(coalesce(phone_type, '')), '[^a-z]', '', 'g') IN ('mobile', 'nonfixedvoip') AS is_disallowed
    FROM accepted
    WHERE phone IS NOT NULL AND 'Landline' IN (method_in, method_out)
),
ranked AS (
    SELECT
        *,
        row_number() OVER (PARTITION BY medicaid_id, phone, month ORDER BY service_date, visit_number) AS turn,
        first_value(member_first_name) OVER latest AS latest_first_name,
        first_value(member_last_name) OVER latest AS latest_last_name
    FROM calls
    WINDOW latest AS (PARTITION BY medicaid_id, phone, month ORDER BY service_date DESC, visit_number DESC)
)
SELECT
    medicaid_id, latest_first_name AS member_first_name, latest_last_name AS member_last_name, phone,
    coalesce(phone_type, 'Unknown') AS phone_type, coalesce(carrier, 'Unknown') AS carrier,
    month, to_char(service_date, '%m/%Y') AS month_shown, npi_api, provider_name, payer_name,
    is_disallowed, CASE WHEN is_disallowed THEN 'FLAGGED' END AS emphasis
FROM ranked
WHERE turn = 1
ORDER BY medicaid_id, phone, month
