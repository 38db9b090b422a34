-- Each row counts once on each basis. The total has a line even when there are no rows.
WITH spoken AS (
    SELECT *, CASE language WHEN 'en' THEN 'English' WHEN 'es' THEN 'Spanish' ELSE 'Other' END AS language_group
    FROM selected
),
lines AS (
    SELECT
        b.basis, pending, denied, approved, language_group,
        CASE b.basis
            WHEN 'WORKER' THEN coalesce(worker_id, 'Unassigned')
            WHEN 'LANGUAGE' THEN language_group
            WHEN 'PROGRAM' THEN CASE WHEN program IN ('GA', 'GM', 'GN', 'GR') THEN 'General Assistance' ELSE program END
            ELSE 'Total'
        END AS line
    FROM spoken CROSS JOIN (VALUES ('WORKER'), ('LANGUAGE'), ('PROGRAM'), ('TOTAL')) AS b (basis)
    UNION ALL
    SELECT basis, 0 AS pending, 0 AS denied, 0 AS approved, '' AS language_group, line
    FROM (VALUES ('LANGUAGE', 'English'), ('LANGUAGE', 'Spanish'), ('LANGUAGE', 'Other'), ('TOTAL', 'Total')) AS always (basis, line)
)
SELECT
    basis, line, sum(pending) AS pending, sum(denied) AS denied, sum(approved) AS approved,
    count(CASE WHEN language_group = 'English' THEN 1 END) AS english,
    count(CASE WHEN language_group = 'Spanish' THEN 1 END) AS spanish,
    count(CASE WHEN language_group = 'Other' THEN 1 END) AS other
FROM lines
GROUP BY basis, line
