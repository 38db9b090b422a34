SELECT
    county,
    code,
    class,
    count(*) AS timesheets,
    count(*) FILTER (WHERE up_to_1_day) AS up_to_1_day,
    count(*) FILTER (WHERE from_2_to_5_days) AS from_2_to_5_days,
    count(*) FILTER (WHERE from_6_to_14_days) AS from_6_to_14_days,
    count(*) FILTER (WHERE over_14_days) AS over_14_days,
    max(age) AS oldest_days
FROM waiting
GROUP BY county_code, county, code, class
ORDER BY county_code, class, code
