-- Each file's days, counted from 1970 so that they can be added. `periods` comes from the
-- parameters. The last day is never after the cutoff, and a period that has not begun has no row.
SELECT
    file, period_start, period_end,
    CAST(period_start AS INT) AS first_day,
    CAST(least(period_end, cutoff_date) AS INT) AS last_day,
    CAST(cutoff_date AS INT) AS cutoff
FROM periods
WHERE period_start <= cutoff_date
