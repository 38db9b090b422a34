-- Every IHSS case, with the names that the reports show.
SELECT
    i.case_id, i.organization_id, i.person_id, i.status, i.applied_on, i.decide_by, i.reassess_by,
    i.program, i.monthly_minutes, i.provider_minutes, i.unmet_minutes, i.is_severe, i.providers,
    i.recognized_expense,
    c.case_number,
    o.county_name AS county,
    CASE WHEN o.kind = 'OFFICE' THEN o.name END AS office,
    w.worker_number AS worker,
    boss.worker_number AS supervisor,
    d.last_name || ', ' || d.first_name AS recipient_name,
    d.phone,
    d.death_date,
    left(d.zip, 5) AS zip
FROM ihss_cases i
JOIN cases c ON c.case_id = i.case_id
JOIN organizations o ON o.organization_id = i.organization_id
LEFT JOIN workers w ON w.worker_id = i.worker_id
LEFT JOIN workers boss ON boss.worker_id = i.supervisor_id
LEFT JOIN person_details d ON d.person_id = i.person_id
