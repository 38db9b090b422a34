SELECT county, 'Authorized' AS series, sum(authorized_minutes) / 60 AS hours FROM shown GROUP BY county
UNION ALL
SELECT county, 'Paid' AS series, sum(paid_minutes) / 60 AS hours FROM shown GROUP BY county
ORDER BY county, series
