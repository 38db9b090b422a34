-- One row per measure and person in its file. The estimates and the drill-down both read it, so they
-- cannot differ. Someone in the denominator for whom `is_met` holds is in the numerator.
SELECT
    m.measure, f.county, f.county_name, f.case_number, f.person_id,
    CASE m.measure
        WHEN 'engagement' THEN is_wtw_person
        WHEN 'sanction' THEN is_wtw_person
        WHEN 'sanction_resolution' THEN sanctioned_prior = 'Y'
        WHEN 'education_utilization' THEN is_participant
        WHEN 'child_care_access' THEN is_participant AND child_care_need = 'Y'
        WHEN 'housing_access' THEN is_participant AND housing_need = 'Y'
        WHEN 'ancillary_access' THEN is_participant AND ancillary_need = 'Y'
    END AS in_denominator,
    CASE m.measure
        WHEN 'engagement' THEN wtw_status <> 'SANCTIONED' AND (attending = 'Y' OR employed = 'Y')
        WHEN 'sanction' THEN wtw_status = 'SANCTIONED'
        WHEN 'sanction_resolution' THEN sanction_resolved = 'Y'
        WHEN 'education_utilization' THEN in_education = 'Y'
        WHEN 'child_care_access' THEN child_care_received = 'Y'
        WHEN 'housing_access' THEN housing_received = 'Y'
        WHEN 'ancillary_access' THEN ancillary_received = 'Y'
    END AS is_met
FROM measures m JOIN file_19 f ON f.file = m.file
UNION ALL
SELECT
    m.measure, f.county, f.county_name, f.case_number, f.person_id,
    CASE m.measure
        WHEN 'orientation_attendance' THEN orientation_date
        WHEN 'appraisal_timeliness' THEN wtw_entry_date
        WHEN 'next_activity_timeliness' THEN appraisal_date
    END IS NOT NULL AS in_denominator,
    CASE m.measure
        WHEN 'orientation_attendance' THEN orientation_attended
        WHEN 'appraisal_timeliness' THEN appraisal_timely
        WHEN 'next_activity_timeliness' THEN next_activity_timely
    END = 'Y' AS is_met
FROM measures m JOIN file_19a f ON f.file = m.file
UNION ALL
SELECT
    m.measure, f.county, f.county_name, f.case_number, f.person_id,
    first_activity_date IS NOT NULL AS in_denominator,
    first_activity_attended = 'Y' AS is_met
FROM measures m JOIN file_19b f ON f.file = m.file
UNION ALL
SELECT
    m.measure, f.county, f.county_name, f.case_number, f.person_id,
    CASE m.measure
        WHEN 'employment' THEN is_wtw_person
        WHEN 'subsidized_to_unsubsidized' THEN subsidized_end_date IS NOT NULL
        WHEN 'exits_with_employment' THEN exit_date IS NOT NULL
        WHEN 'reentry' THEN exit_date IS NOT NULL
    END AS in_denominator,
    CASE m.measure
        WHEN 'employment' THEN employed = 'Y'
        WHEN 'subsidized_to_unsubsidized' THEN unsubsidized_hire_date IS NOT NULL
        WHEN 'exits_with_employment' THEN employed_at_exit = 'Y'
        WHEN 'reentry' THEN reentry_date IS NOT NULL
    END AS is_met
FROM measures m JOIN file_19c f ON f.file = m.file
UNION ALL
SELECT
    m.measure, f.county, f.county_name, f.case_number, f.person_id,
    is_participant AND education_interest = 'Y' AND education_completed_before = 'N' AS in_denominator,
    in_education = 'Y' AS is_met
FROM measures m JOIN file_19d f ON f.file = m.file
UNION ALL
SELECT
    m.measure, f.county, f.county_name, f.case_number, f.person_id,
    hvp_end_date IS NOT NULL AS in_denominator,
    engaged_after_hvp = 'Y' AS is_met
FROM measures m JOIN file_19e f ON f.file = m.file
