WITH listed AS (
    SELECT DISTINCT county, trait, coalesce(category, 'Unknown') AS category, person_id FROM traits
)
SELECT l.*, d.last_name || ', ' || d.first_name AS name
FROM listed l
LEFT JOIN person_details d ON d.person_id = l.person_id
WHERE CAST($trait AS VARCHAR) IN ('', trait)
  AND CAST($category AS VARCHAR) IN ('', category)
ORDER BY county, trait, category, l.person_id
