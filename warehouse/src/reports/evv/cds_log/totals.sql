-- The levels nest as the sort does, so an employee's totals cover one member.
WITH keyed AS (
    SELECT
        depth, level, total_of, cds_employer_id, employer_id, actual_hours, non_evv_rounded_hours, bill_hours,
        CASE WHEN depth >= 2 THEN medicaid_id END AS medicaid_id,
        CASE WHEN depth >= 3 THEN attendant_id END AS attendant_id,
        CASE WHEN depth >= 4 THEN service_date END AS service_date
    FROM logged
    CROSS JOIN (VALUES
        (1, 'EMPLOYER', 'Employer total for the pay period'), (2, 'MEMBER', 'Member total for the pay period'),
        (3, 'EMPLOYEE', 'Employee total for the pay period'), (4, 'DAY', 'Employee total for the day')
    ) AS levels (depth, level, total_of)
)
SELECT
    depth, level, total_of, cds_employer_id, employer_id, medicaid_id, attendant_id, service_date,
    CASE WHEN depth < 4 THEN 'TOTAL' END AS emphasis,
    CAST(coalesce(sum(actual_hours), 0) AS DECIMAL(18, 2)) AS actual_hours,
    CAST(sum(non_evv_rounded_hours) AS DECIMAL(18, 2)) AS non_evv_rounded_hours,
    CAST(coalesce(sum(bill_hours), 0) AS DECIMAL(18, 2)) AS bill_hours
FROM keyed
GROUP BY depth, level, total_of, cds_employer_id, employer_id, medicaid_id, attendant_id, service_date
