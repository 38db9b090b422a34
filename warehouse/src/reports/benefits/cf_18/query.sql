WITH lines (place, line, item, is_mean, is_split) AS (VALUES
    (1, '1', 'Households with a SAR 7 or renewal due five months before', false, true),
    (2, '2', 'Timely, and eligible the next month', false, true),
    (3, '3', 'Timely, and not eligible', false, true),
    (4, '4', 'Later in the due month, and eligible', false, true),
    (5, '5', 'Later in the due month, and not eligible', false, true),
    (6, '6', 'In the next month, and eligible', false, true),
    (7, '6a', 'Of line 6, with no loss of benefits', false, true),
    (8, '6b', 'Of line 6, with prorated benefits', false, true),
    (9, '7', 'Mean days of benefits lost on line 6b', true, true),
    (10, '8', 'In the next month, and not eligible', false, true),
    (11, '9', 'Applied again in the first month after, and approved', false, true),
    (12, '10', 'Applied again in the first month after, and denied or withdrawn', false, true),
    (13, '11', 'Applied again in the second month after, and approved', false, true),
    (14, '12', 'Applied again in the second month after, and denied or withdrawn', false, true),
    (15, '13', 'Applied again in the third month after, and approved', false, true),
    (16, '14', 'Applied again in the third month after, and denied or withdrawn', false, true),
    (17, '15', 'Applied again in the fourth month after, and approved', false, true),
    (18, '16', 'Applied again in the fourth month after, and denied or withdrawn', false, true),
    (19, '17', 'Households with an application decided last month', false, false),
    (20, '18', 'Of line 17, on CalFresh in the four months before', false, false),
    (21, '19', 'Of line 18, discontinued after a report was due', false, true),
    (22, '20', 'Not counted, and always 0', false, true),
    (23, '21', 'Due one month before the decision, and denied or withdrawn', false, true),
    (24, '22', 'Due one month before the decision, and approved', false, true),
    (25, '23', 'Due two months before the decision, and denied or withdrawn', false, true),
    (26, '24', 'Due two months before the decision, and approved', false, true),
    (27, '25', 'Due three months before the decision, and denied or withdrawn', false, true),
    (28, '26', 'Due three months before the decision, and approved', false, true),
    (29, '27', 'Due four months before the decision, and denied or withdrawn', false, true),
    (30, '28', 'Due four months before the decision, and approved', false, true),
    (31, '29', 'Mean days to approve an expedited application on line 17', true, false),
    (32, '30', 'Expedited, in up to 3 days', false, false),
    (33, '31', 'Expedited, in 4 to 7 days', false, false),
    (34, '32', 'Expedited, in over 7 days', false, false),
    (35, '33', 'Mean days to approve any other', true, false),
    (36, '34', 'Other, in up to 7 days', false, false),
    (37, '35', 'Other, in 8 to 15 days', false, false),
    (38, '36', 'Other, in 16 to 22 days', false, false),
    (39, '37', 'Other, in 23 to 30 days', false, false),
    (40, '38', 'Other, in over 30 days', false, false)
),
figures AS (
    SELECT
        place, lines.line, item, is_split,
        CASE WHEN is_mean THEN round(avg(CASE kind WHEN 'SAR_7' THEN days END)) ELSE count(CASE kind WHEN 'SAR_7' THEN 1 END) END AS sar_7,
        CASE WHEN is_mean THEN round(avg(CASE kind WHEN 'RENEWAL' THEN days END)) ELSE count(CASE kind WHEN 'RENEWAL' THEN 1 END) END AS renewal,
        CASE WHEN is_mean THEN round(avg(days)) ELSE count(case_id) END AS total
    FROM lines LEFT JOIN counted ON counted.line = lines.line
    GROUP BY place, lines.line, item, is_mean, is_split
)
SELECT
    line, item,
    CASE WHEN is_split THEN CAST(coalesce(sar_7, 0) AS BIGINT) END AS sar_7,
    CASE WHEN is_split THEN CAST(coalesce(renewal, 0) AS BIGINT) END AS renewal,
    CAST(coalesce(total, 0) AS BIGINT) AS total
FROM figures
ORDER BY place
