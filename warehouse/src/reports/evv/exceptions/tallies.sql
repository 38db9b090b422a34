WITH counted AS (
    SELECT k.place, k.exception, k.label, m.month, count(f.record) AS count
    FROM kinds k
    CROSS JOIN months m
    LEFT JOIN found f ON f.place = k.place AND f.month = m.month
    GROUP BY k.place, k.exception, k.label, m.month
)
SELECT *, sum(count) OVER (PARTITION BY place) AS total FROM counted
