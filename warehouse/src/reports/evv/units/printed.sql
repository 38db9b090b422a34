-- After a month's weeks come its sum and a box for notes. Columns B to F are left for the monitor.
WITH lines AS (
    SELECT *, row_number() OVER (PARTITION BY block, month, part ORDER BY week_of) AS week
    FROM weeks
    CROSS JOIN (VALUES (1, NULL), (2, 'Sum of Units Verified for the Month Reviewed'), (3, 'Notes' || chr(10) || chr(10))) AS parts (part, label)
)
SELECT
    concat(
        'Provider Legal Name: ', provider_name, '     Provider DBA: ', provider_dba, chr(10),
        'NPI/API: ', npi_api, '     TIN: ', tin, '     Provider Number: ', contract_number, chr(10),
        'Member Medicaid ID: ', medicaid_id, '     Individual: ', member_last_name, ', ', member_first_name, '     Payer: ', payer_name, chr(10),
        'Total Units Verified on Report|Total Units Authorized on Report|Total Units Eligible for Payment on Report|',
        'Total Units Paid on Report|Total Units Disallowed on Report', chr(10),
        'Service Group: ', service_group, '     Service Code: ', service_code, '     HCPCS: ', hcpcs, '     Modifier(s): ', modifiers
    ) AS heading,
    concat(to_char(month_start, '%B %Y'), chr(10), 'Priority Status|Non Priority Status|Fixed Schedule|Variable Schedule') AS month_heading,
    CASE WHEN part > 1 THEN 'TOTAL' END AS emphasis,
    coalesce(label, CAST(sunday_day AS VARCHAR)) AS sunday_number, CASE WHEN part = 1 THEN sunday END AS sunday,
    CASE WHEN part = 1 THEN monday_number END AS monday_number, CASE WHEN part = 1 THEN monday END AS monday,
    CASE WHEN part = 1 THEN tuesday_number END AS tuesday_number, CASE WHEN part = 1 THEN tuesday END AS tuesday,
    CASE WHEN part = 1 THEN wednesday_number END AS wednesday_number, CASE WHEN part = 1 THEN wednesday END AS wednesday,
    CASE WHEN part = 1 THEN thursday_number END AS thursday_number, CASE WHEN part = 1 THEN thursday END AS thursday,
    CASE WHEN part = 1 THEN friday_number END AS friday_number, CASE WHEN part = 1 THEN friday END AS friday,
    CASE WHEN part = 1 THEN saturday_number END AS saturday_number, CASE WHEN part = 1 THEN saturday END AS saturday,
    coalesce(label, concat(sunday_day, chr(10), '    ', sunday)) AS sunday_cell,
    CASE WHEN part = 1 THEN concat(monday_number, chr(10), '    ', monday) END AS monday_cell,
    CASE WHEN part = 1 THEN concat(tuesday_number, chr(10), '    ', tuesday) END AS tuesday_cell,
    CASE WHEN part = 1 THEN concat(wednesday_number, chr(10), '    ', wednesday) END AS wednesday_cell,
    CASE WHEN part = 1 THEN concat(thursday_number, chr(10), '    ', thursday) END AS thursday_cell,
    CASE WHEN part = 1 THEN concat(friday_number, chr(10), '    ', friday) END AS friday_cell,
    CASE WHEN part = 1 THEN concat(saturday_number, chr(10), '    ', saturday) END AS saturday_cell,
    CASE part WHEN 1 THEN units_verified WHEN 2 THEN month_units END AS units_verified,
    CAST(NULL AS VARCHAR) AS b, CAST(NULL AS VARCHAR) AS c, CAST(NULL AS VARCHAR) AS d, CAST(NULL AS VARCHAR) AS e, CAST(NULL AS VARCHAR) AS f
FROM lines
WHERE part = 1 OR week = 1
ORDER BY block, month, part, week_of
