SELECT
    county, county_name, measure,
    count(*) FILTER (WHERE in_denominator AND is_met) AS numerator,
    count(*) FILTER (WHERE in_denominator) AS denominator
FROM counted
GROUP BY county, county_name, measure
