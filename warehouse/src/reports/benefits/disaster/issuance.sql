-- A household counts once on each line, the total included.
WITH lines (place, benefit, event) AS (VALUES
    (1, 'Disaster benefits', 'Disaster benefit issued'),
    (2, 'Supplements', 'Supplement issued'),
    (3, 'Replacements', 'Replacement issued'),
    (4, 'Total', 'Disaster benefit issued'), (4, 'Total', 'Supplement issued'), (4, 'Total', 'Replacement issued'),
    (5, 'New denials', 'Denied')
),
households AS (
    SELECT place, benefit, case_id, max(persons) AS persons, CAST(sum(amount) * 100 AS BIGINT) AS cents
    FROM lines LEFT JOIN events ON events.event = lines.event
    GROUP BY place, benefit, case_id
),
sums AS (
    SELECT place, benefit, count(CASE WHEN place = 5 OR persons IS NOT NULL THEN case_id END) AS households, coalesce(sum(persons), 0) AS persons, coalesce(sum(cents), 0) AS cents
    FROM households
    GROUP BY place, benefit
)
SELECT
    benefit, households,
    CASE WHEN place < 5 THEN persons END AS persons,
    CAST(CAST(CASE WHEN place < 5 THEN cents END AS DECIMAL(20, 0)) / 100 AS DECIMAL(18, 2)) AS total,
    CAST(CAST(CASE WHEN place < 5 THEN coalesce((2 * cents + households) / nullif(2 * households, 0), 0) END AS DECIMAL(20, 0)) / 100 AS DECIMAL(18, 2)) AS average
FROM sums
ORDER BY place
