SELECT DISTINCT e.*
FROM events e
JOIN (VALUES
    (1, 'Applied'), (2, 'Approved'), (3, 'Approved'),
    (4, 'Disaster benefit authorized'), (5, 'Disaster benefit authorized'), (11, 'Disaster benefit authorized'),
    (6, 'Denied'), (7, 'First supplement'), (8, 'First supplement'),
    (9, 'Supplement authorized'), (10, 'Supplement authorized'), (11, 'Supplement authorized')
) AS behind (line, event) ON behind.event = e.event
WHERE CAST($line AS BIGINT) IN (0, behind.line)
ORDER BY event, county, case_number, record_id
