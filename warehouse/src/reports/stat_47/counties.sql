-- The counties reported: those wholly in scope that hold cases here, or the one that was asked for.
SELECT o.county_code, o.county_name
FROM organizations o
JOIN in_scope s ON s.organization_id = o.organization_id
LEFT JOIN (
    SELECT DISTINCT county_code FROM organizations JOIN program_persons USING (organization_id)
) held ON held.county_code = o.county_code
WHERE o.kind = 'COUNTY' AND (held.county_code IS NOT NULL OR NOT CAST($is_statewide AS BOOLEAN))
