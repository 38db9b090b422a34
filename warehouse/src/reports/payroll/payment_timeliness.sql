SELECT
    county,
    count(*) AS timesheets,
    count(*) FILTER (WHERE up_to_3_days) AS up_to_3_days,
    count(*) FILTER (WHERE from_4_to_7_days) AS from_4_to_7_days,
    count(*) FILTER (WHERE from_8_to_14_days) AS from_8_to_14_days,
    count(*) FILTER (WHERE over_14_days) AS over_14_days,
    CAST(round(avg(days), 2) AS DECIMAL(18, 2)) AS average_days,
    max(days) AS most_days,
    count(*) FILTER (WHERE late) AS late
FROM paid
GROUP BY county_code, county
ORDER BY county_code
