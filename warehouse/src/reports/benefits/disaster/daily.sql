-- Averages are taken in cents, and round half up.
WITH sums AS (
    SELECT
        count(CASE WHEN event = 'Applied' THEN 1 END) AS applied,
        count(CASE WHEN event = 'Approved' THEN 1 END) AS approved,
        coalesce(sum(CASE WHEN event = 'Approved' THEN persons END), 0) AS members,
        CAST(coalesce(sum(CASE WHEN event = 'Disaster benefit authorized' THEN amount END), 0) * 100 AS BIGINT) AS benefits,
        count(CASE WHEN event = 'Denied' THEN 1 END) AS denied,
        count(CASE WHEN event = 'First supplement' THEN 1 END) AS supplemented,
        coalesce(sum(CASE WHEN event = 'First supplement' THEN persons END), 0) AS their_members,
        CAST(coalesce(sum(CASE WHEN event = 'Supplement authorized' THEN amount END), 0) * 100 AS BIGINT) AS supplements
    FROM events
)
SELECT
    line, item,
    CASE line
        WHEN 1 THEN applied WHEN 2 THEN approved WHEN 3 THEN members WHEN 6 THEN denied
        WHEN 7 THEN supplemented WHEN 8 THEN their_members
    END AS number,
    CAST(CAST(CASE line
        WHEN 4 THEN benefits
        WHEN 5 THEN coalesce((2 * benefits + approved) / nullif(2 * approved, 0), 0)
        WHEN 9 THEN supplements
        WHEN 10 THEN coalesce((2 * supplements + supplemented) / nullif(2 * supplemented, 0), 0)
        WHEN 11 THEN benefits + supplements
    END AS DECIMAL(20, 0)) / 100 AS DECIMAL(18, 2)) AS amount
FROM sums CROSS JOIN (VALUES
    (1, 'New applications'),
    (2, 'Households approved'),
    (3, 'People in them'),
    (4, 'Disaster benefits authorized'),
    (5, 'Average for an approved household'),
    (6, 'Households denied'),
    (7, 'Households given a supplement'),
    (8, 'People in them'),
    (9, 'Supplements authorized'),
    (10, 'Average for a household with a supplement'),
    (11, 'Disaster benefits and supplements together')
) AS lines (line, item)
ORDER BY line
