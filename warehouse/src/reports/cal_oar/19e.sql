-- Home visiting, from the offers that list the person.
WITH offers AS (
    SELECT
        person_id, is_accepted, cutoff,
        CASE WHEN CAST(offered_on AS INT) BETWEEN first_day AND last_day THEN offered_on END AS offered,
        CASE WHEN CAST(first_visit_on AS INT) BETWEEN first_day AND last_day THEN first_visit_on END AS visited,
        CASE WHEN is_accepted AND CAST(ends_on AS INT) BETWEEN first_day AND last_day THEN CAST(ends_on AS INT) END AS ended
    FROM windows CROSS JOIN home_visiting
    WHERE file = 'CalOAR19E'
),
-- Of two offers on one day, on two cases, an accepted one stands.
summed AS (
    SELECT
        person_id, cutoff, max(offered) AS offered, min(visited) AS visited, max(ended) AS ended,
        max(offered) = max(CASE WHEN is_accepted THEN offered END) AS is_accepted
    FROM offers
    GROUP BY person_id, cutoff
),
engagements AS (
    SELECT person_id, attended AS starts, ends FROM activities WHERE is_work
    UNION ALL
    SELECT person_id, starts, ends FROM jobs
),
visited AS (
    SELECT s.person_id, s.offered, s.is_accepted, s.visited, s.ended, count(e.person_id) > 0 AS is_engaged
    FROM summed s
    LEFT JOIN engagements e
        ON e.person_id = s.person_id AND greatest(e.starts, s.ended + 1) <= least(e.ends, s.ended + 30, s.cutoff)
        AND e.starts IS NOT NULL AND s.ended IS NOT NULL
    GROUP BY s.person_id, s.offered, s.is_accepted, s.visited, s.ended
)
SELECT
    p.*,
    v.offered AS hvp_offer_date,
    CASE WHEN v.is_accepted THEN 'Y' WHEN v.offered IS NOT NULL THEN 'N' END AS hvp_accepted,
    v.visited AS hvp_first_visit_date,
    CAST(v.ended AS DATE) AS hvp_end_date,
    CASE WHEN v.is_engaged THEN 'Y' WHEN v.ended IS NOT NULL THEN 'N' END AS engaged_after_hvp
FROM population p
LEFT JOIN visited v ON v.person_id = p.person_id
WHERE p.file = 'CalOAR19E'
