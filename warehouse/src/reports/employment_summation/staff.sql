-- Every worker, and whether they are inside the organization that was asked for.
WITH placed AS (
    SELECT
        w.worker_id AS worker_key, w.worker_number AS worker_id, o.county_name AS county, w.unit, w.region, w.region_group,
        CASE WHEN o.kind = 'OFFICE' THEN o.name END AS office,
        CASE WHEN o.kind = 'OFFICE' THEN o.code END AS office_number
    FROM workers w JOIN organizations o ON o.organization_id = w.organization_id
)
SELECT
    *,
    upper(CAST($region_group AS VARCHAR)) IN ('', upper(region_group))
        AND upper(CAST($region AS VARCHAR)) IN ('', upper(region))
        AND upper(CAST($office AS VARCHAR)) IN ('', upper(office), upper(office_number), ltrim(office_number, '0'))
        AND upper(CAST($unit AS VARCHAR)) IN ('', upper(unit), ltrim(unit, '0'))
        AND upper(CAST($worker AS VARCHAR)) IN ('', worker_id) AS is_chosen
FROM placed
