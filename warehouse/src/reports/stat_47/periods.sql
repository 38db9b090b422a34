-- The fiscal year's months so far, numbered from 1. Period 0 is the one day October 1.
-- Days are counted from 1970, so that they can be subtracted.
WITH months AS (
    SELECT
        period,
        make_date(CAST(CAST($quarter_year AS BIGINT) - 1 + (greatest(period, 1) + 8) / 12 AS INT), CAST((greatest(period, 1) + 8) % 12 + 1 AS INT), 1) AS month
    FROM (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9), (10), (11), (12)) AS numbers (period)
    WHERE period <= CAST($quarter_number AS BIGINT) * 3
)
SELECT
    period,
    month,
    CAST(month AS INT) AS first_day,
    CASE WHEN period = 0 THEN CAST(month AS INT) ELSE CAST(month + INTERVAL '1 month' AS INT) - 1 END AS last_day,
    -- 1 to 3 within the quarter reported, and less before it.
    greatest(period, 1) - (CAST($quarter_number AS BIGINT) - 1) * 3 AS place
FROM months
