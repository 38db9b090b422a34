-- One row, with each filter as a header shows it. A payer knows an employer's name only from visits.
WITH named AS (
    SELECT 'payer' AS kind, name AS known FROM payers WHERE code = CAST($payer AS VARCHAR)
    UNION ALL
    SELECT 'provider' AS kind, legal_name AS known FROM agencies WHERE npi_api = CAST($npi_api AS VARCHAR)
    UNION ALL
    SELECT 'employer' AS kind, first_name || ' ' || last_name AS known FROM employers WHERE cds_employer_id = CAST($cds_employer_id AS VARCHAR)
    UNION ALL
    SELECT 'employer on a visit' AS kind, employer_first_name || ' ' || employer_last_name AS known
    FROM performed_visits WHERE cds_employer_id = CAST($cds_employer_id AS VARCHAR)
    UNION ALL
    SELECT 'member' AS kind, first_name || ' ' || last_name AS known
    FROM members JOIN person_details USING (person_id) WHERE medicaid_id = CAST($medicaid_id AS VARCHAR)
),
known_as AS (
    SELECT
        max(CASE WHEN kind = 'payer' THEN known END) AS payer_name,
        max(CASE WHEN kind = 'provider' THEN known END) AS provider_name,
        coalesce(max(CASE WHEN kind = 'employer' THEN known END), max(CASE WHEN kind = 'employer on a visit' THEN known END)) AS employer_name,
        max(CASE WHEN kind = 'member' THEN known END) AS member_name
    FROM named
)
SELECT
    to_char(CAST($begin AS DATE), '%m/%d/%Y') || ' to ' || to_char(CAST($end AS DATE), '%m/%d/%Y') AS days,
    'Payer: ' || coalesce(payer_name, 'All') AS payer,
    concat_ws(' ', 'Provider:', coalesce(nullif(CAST($npi_api AS VARCHAR), ''), 'All'), provider_name) AS provider,
    concat_ws(' ', 'CDS Employer:', coalesce(nullif(CAST($cds_employer_id AS VARCHAR), ''), 'All'), employer_name) AS employer,
    concat_ws(' ', 'Member:', coalesce(nullif(CAST($medicaid_id AS VARCHAR), ''), 'All'), member_name) AS member,
    'Attendant: ' || nullif(CAST($attendant_id AS VARCHAR), '') AS attendant,
    'Generated Date: ' || to_char(CAST($as_of AS DATE), '%m/%d/%Y') AS generated_on,
    CASE WHEN NOT CAST($is_statewide AS BOOLEAN) THEN 'It has only the records that whoever ran it may see.' END AS scope
FROM known_as
