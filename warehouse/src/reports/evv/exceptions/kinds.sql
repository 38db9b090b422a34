SELECT * FROM (VALUES
    (1, 'SCHEDULED_NOT_PERFORMED', 'Service scheduled but not performed'),
    (2, 'PERFORMED_NOT_SCHEDULED', 'Service performed but not scheduled'),
    (3, 'PERFORMED_NOT_AUTHORIZED', 'Service performed but not authorized'),
    (4, 'AUTHORIZED_NOT_PERFORMED', 'Service authorized but not performed'),
    (5, 'PERFORMED_NOT_CONFIRMED', 'Service performed but not approved/confirmed')
) AS given (place, exception, label)
