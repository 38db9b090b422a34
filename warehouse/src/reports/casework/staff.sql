-- Every worker, and whether they are inside the organization that was asked for. Each county and
-- office has a row too, keyed by minus its own key, for the work there that nobody holds.
WITH places AS (
    SELECT
        organization_id, county_name AS county,
        CASE WHEN kind = 'OFFICE' THEN name END AS office,
        CASE WHEN kind = 'OFFICE' THEN code END AS office_number
    FROM organizations
),
placed AS (
    SELECT w.worker_id AS worker_key, w.worker_number AS worker_id, w.unit, w.region, w.district, w.department, p.county, p.office, p.office_number
    FROM workers w JOIN places p ON p.organization_id = w.organization_id
    UNION ALL
    SELECT
        -p.organization_id AS worker_key, NULL AS worker_id, NULL AS unit, NULL AS region, NULL AS district, NULL AS department,
        p.county, p.office, p.office_number
    FROM places p JOIN in_scope s ON s.organization_id = p.organization_id
)
SELECT
    *,
    upper(CAST($region AS VARCHAR)) IN ('', upper(region))
        AND upper(CAST($district AS VARCHAR)) IN ('', upper(district))
        AND upper(CAST($department AS VARCHAR)) IN ('', upper(department))
        AND upper(CAST($office AS VARCHAR)) IN ('', upper(office), upper(office_number), ltrim(office_number, '0'))
        AND upper(CAST($unit AS VARCHAR)) IN ('', upper(unit), ltrim(unit, '0'))
        AND upper(CAST($worker AS VARCHAR)) IN ('', worker_id) AS is_chosen
FROM placed
