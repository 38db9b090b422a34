-- Only the days inside the range count.
SELECT to_char(month_start, '%Y-%m') AS month, min(day) AS first_day, max(day) AS last_day
FROM calendar
WHERE day BETWEEN CAST($begin AS DATE) AND CAST($end AS DATE)
GROUP BY month_start
