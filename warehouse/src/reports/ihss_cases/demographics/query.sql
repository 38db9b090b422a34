SELECT county, trait, coalesce(category, 'Unknown') AS category, count(DISTINCT person_id) AS people
FROM traits
GROUP BY county, trait, coalesce(category, 'Unknown')
ORDER BY 1, 2, 3
