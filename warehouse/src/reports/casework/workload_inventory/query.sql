WITH renewals AS (
    SELECT case_id, program, min(due_month) AS due_month
    FROM customer_reports
    WHERE kind = 'RENEWAL' AND status NOT IN ('COMPLETE', 'NOT_APPLICABLE')
    GROUP BY case_id, program
),
carried AS (
    SELECT *, CASE status WHEN 'PENDING' THEN 'INTAKE' ELSE 'CONTINUING' END AS assignment_type
    FROM case_programs
    WHERE status IN ('PENDING', 'ACTIVE', 'INELIGIBLE')
)
SELECT
    s.worker_id, p.assignment_type, c.case_number, d.last_name || ', ' || d.first_name AS primary_applicant,
    p.program, p.status, p.applied_on, p.authorized_on,
    CAST(r.due_month + INTERVAL '1 month' - INTERVAL '1 day' AS DATE) AS renewal_due_on,
    p.incomplete_ders, p.is_carried_forward,
    CASE WHEN p.is_carried_forward THEN 'Y' ELSE 'N' END AS carry_forward,
    s.county, p.case_id
FROM carried p
JOIN staff s ON s.worker_key = p.worker_id
JOIN cases c ON c.case_id = p.case_id
LEFT JOIN person_details d ON d.person_id = p.primary_applicant_id
LEFT JOIN renewals r ON r.case_id = p.case_id AND r.program = p.program
WHERE s.is_chosen AND CAST($assignment_type AS VARCHAR) IN ('', p.assignment_type)
ORDER BY s.county, s.worker_id, p.assignment_type DESC, c.case_number, p.program
