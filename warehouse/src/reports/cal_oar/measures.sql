-- The basis says how much of a measure is known from outside Almoner: its definition (in substance,
-- from Santa Clara County's handbook), only its name (from CDSS), or neither.
SELECT * FROM (VALUES
    (1, 'CalOAR19', 'engagement', 'Engagement in an activity or job', 'Name'),
    (2, 'CalOAR19', 'sanction', 'Sanctioned', 'Unverified'),
    (3, 'CalOAR19', 'sanction_resolution', 'Sanction resolved', 'Unverified'),
    (4, 'CalOAR19', 'education_utilization', 'Use of education', 'Definition'),
    (5, 'CalOAR19', 'child_care_access', 'Access to child care', 'Definition'),
    (6, 'CalOAR19', 'housing_access', 'Access to housing support', 'Unverified'),
    (7, 'CalOAR19', 'ancillary_access', 'Access to ancillary services', 'Unverified'),
    (8, 'CalOAR19A', 'orientation_attendance', 'Orientation attended', 'Unverified'),
    (9, 'CalOAR19A', 'appraisal_timeliness', 'Appraisal on time', 'Name'),
    (10, 'CalOAR19A', 'next_activity_timeliness', 'Next activity on time', 'Unverified'),
    (11, 'CalOAR19B', 'first_activity_attendance', 'First activity attended', 'Name'),
    (12, 'CalOAR19C', 'employment', 'Employed', 'Name'),
    (13, 'CalOAR19C', 'subsidized_to_unsubsidized', 'From a subsidized to an unsubsidized job', 'Definition'),
    (14, 'CalOAR19C', 'exits_with_employment', 'Exits with employment', 'Name'),
    (15, 'CalOAR19C', 'reentry', 'Re-entry after an exit', 'Name'),
    (16, 'CalOAR19D', 'education_access', 'Access to education', 'Definition'),
    (17, 'CalOAR19E', 'home_visiting_to_wtw', 'From home visiting to an activity or job', 'Unverified')
) AS given (place, file, measure, description, basis)
