SELECT
    county,
    subgroup,
    count(CASE WHEN status = 'REFERRED' THEN 1 END) AS referred,
    count(CASE WHEN status = 'PENDING' THEN 1 END) AS pending,
    count(CASE WHEN status = 'ELIGIBLE' THEN 1 END) AS eligible,
    count(CASE WHEN status = 'LEAVE' THEN 1 END) AS on_leave,
    count(CASE WHEN status = 'DENIED' THEN 1 END) AS denied,
    count(CASE WHEN status = 'WITHDRAWN' THEN 1 END) AS withdrawn,
    count(CASE WHEN status = 'TERMINATED' THEN 1 END) AS terminated,
    coalesce(sum(monthly_minutes), 0) AS monthly_minutes
FROM grouped
GROUP BY county, subgroup
ORDER BY county, subgroup
