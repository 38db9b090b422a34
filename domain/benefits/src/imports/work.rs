//! The files of facts about a client's work and exemptions.

use almoner_core::intake::{Cell, Field, Row, Unreadable, code};
use almoner_core::prelude::*;

use super::sheet::{CIN, ENDS_ON, Links, STARTS_ON, Sheet};
use crate::facts::work::ClosedSpan;
use crate::facts::work_hours::DatedHours;
use crate::facts::*;

const REFERENCE: Field = Field::required(
    "reference",
    "Your name or number for the job or activity, unique for the client.",
);
const MONTH: Field = Field::required("month", "The month.");

impl Sheet for RecordWorkRegistrationInput {
    const KIND: &str = "work-registrations";
    const ABOUT: &str = "Whether each client must register for work, one row per change.";
    const FIELDS: &[Field] = &[
        CIN,
        Field::required("program", "CFWR, WTW or REP."),
        Field::required("status", "MANDATORY or EXEMPT."),
        Field::optional(
            "reason",
            "For an exemption: UNDER_16, AGE_16_17, AGE_60_PLUS, UNFIT, TANF_WORK, CHILD_UNDER_6, CARES_FOR_INCAPACITATED, UNEMPLOYMENT, TREATMENT, EMPLOYED_30 or STUDENT.",
        ),
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (program, status) = (row.read("program", code), row.read("status", code));
        Some(Self {
            person_id: Default::default(),
            reason: row.read("reason", code),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            program: program?,
            status: status?,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (self.program.to_string(), Days::new(self.starts_on, self.ends_on))
    }
}

impl Sheet for RecordAbawdConditionInput {
    const KIND: &str = "abawd-conditions";
    const ABOUT: &str = "Circumstances that may exempt a client from the time limit.";
    const FIELDS: &[Field] = &[
        CIN,
        Field::required(
            "kind",
            "MEDICALLY_UNFIT, DISABILITY_INCOME, PREGNANT, OBVIOUSLY_UNFIT, APPLIED_DISABILITY, ORR_TRAINING, HOMELESS, VETERAN, FORMER_FOSTER, TRIBAL or NOT_YET_SCREENED.",
        ),
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let ends_on = row.get("ends_on");
        let (kind, starts_on) = row.read("kind", code).zip(row.get("starts_on"))?;
        Some(Self {
            person_id: Default::default(),
            kind,
            starts_on,
            ends_on,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (self.kind.to_string(), Days::new(self.starts_on, self.ends_on))
    }
}

impl Sheet for RecordWorkInput {
    const KIND: &str = "work";
    const ABOUT: &str = "Each client's jobs and activities. A row replaces the whole record that has its reference.";
    const FIELDS: &[Field] = &[
        CIN,
        REFERENCE,
        Field::required("kind", "EMPLOYMENT, CFET, WTW, WPR, GROW or NON_SCHEDULED."),
        Field::required("type_code", "The employment type or service type."),
        Field::optional("provider", "The employer or provider."),
        Field::required("starts_on", "The day of hire, or an activity's scheduled start."),
        Field::optional("ends_on", "The last day."),
        Field::optional("closed_from", "The first day of a time when it was closed."),
        Field::optional("closed_through", "The last day of that time."),
        Field::optional(
            "weekly_hours",
            "A job's usual hours a week, or an activity's scheduled ones.",
        ),
        Field::optional(
            "created_on",
            "The day that a job was first entered. Without one it is never reported as new.",
        ),
        Field::optional("hourly_wage", "A job's dollars an hour."),
        Field::optional("category", "A job's category, from the employment_category policy table."),
        Field::optional("occupation", "A job's occupation."),
        Field::optional("is_countable", "Whether a job is countable."),
        Field::optional("first_attended_on", "The day that an activity was first attended."),
        Field::optional("is_completed", "Whether an activity was completed."),
        Field::optional("job_reference", "The reference of the job that an activity goes with."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        if row.has("closed_through") && !row.has("closed_from") {
            row.refuse(
                "closed_from",
                ErrorCode::Required,
                "give this, or leave closed_through blank",
            );
        }
        let ends_on = row.get("closed_through");
        let closed = row.get("closed_from").map(|starts_on| ClosedSpan { starts_on, ends_on });
        let (reference, kind, type_code) =
            (row.get("reference"), row.read("kind", code), row.get("type_code"));
        Some(Self {
            person_id: Default::default(),
            provider: row.get("provider"),
            weekly_hours: row.get("weekly_hours"),
            created_on: row.get("created_on"),
            is_carried_over: true,
            hourly_wage: row.get("hourly_wage"),
            category: row.get("category"),
            occupation: row.get("occupation"),
            is_countable: row.flag("is_countable"),
            first_attended_on: row.get("first_attended_on"),
            is_completed: row.flag("is_completed"),
            job_reference: row.get("job_reference"),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            reference: reference?,
            kind: kind?,
            type_code: type_code?,
            closed: Vec::from_iter(closed),
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (self.reference.clone(), Days::UNDATED)
    }

    fn is_dependent(&self) -> bool {
        self.job_reference.is_some()
    }
}

fn weeks(cell: &Cell) -> Result<Vec<DatedHours>, Unreadable> {
    let week = |text: &str| {
        let (date, hours) = text.split_once('=')?;
        Some(DatedHours { date: date.parse().ok()?, hours: hours.parse().ok()? })
    };
    let weeks: Option<_> = cell.text.split(' ').map(week).collect();
    weeks.ok_or_else(|| cell.invalid("write each week like 2026-03-16=12, with spaces between"))
}

impl Sheet for RecordWorkHoursInput {
    const KIND: &str = "work-hours";
    const ABOUT: &str = "Actual hours by month. Zero is an entry; a month with no row takes the hours of the month before.";
    const FIELDS: &[Field] = &[
        CIN,
        REFERENCE,
        MONTH,
        Field::optional("total", "Decimal hours, like 79.5. Give this or weeks."),
        Field::optional(
            "use_income",
            "Whether self-employment hours come from its income. The total must be zero.",
        ),
        Field::optional(
            "weeks",
            "A day of each week with its hours, like 2026-03-16=12 2026-03-23=10. Needed for part of a month of a non-scheduled activity.",
        ),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (reference, month, total) = (row.get("reference"), row.get("month"), row.get("total"));

        Some(Self {
            person_id: Default::default(),
            use_income: row.flag("use_income"),
            weeks: row.read("weeks", weeks).unwrap_or_default(),
            reference: reference?,
            month: month?,
            total,
            days: Vec::new(),
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (self.reference.clone(), self.month.days())
    }
}

impl Sheet for RecordSelfEmploymentIncomeInput {
    const KIND: &str = "self-employment-income";
    const ABOUT: &str = "What each self-employment brings in a month.";
    const FIELDS: &[Field] = &[
        CIN,
        REFERENCE,
        Field::required("gross", "Dollars a month from all its incomes, before expenses."),
        Field::optional(
            "expenses",
            "Actual dollars a month. If blank the standard deduction applies.",
        ),
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (reference, gross) = (row.get("reference"), row.get("gross"));
        Some(Self {
            person_id: Default::default(),
            expenses: row.get("expenses"),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            reference: reference?,
            gross: vec![gross?],
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (self.reference.clone(), Days::new(self.starts_on, self.ends_on))
    }
}

impl Sheet for EnterTimeLimitMonthInput {
    const KIND: &str = "abawd-history";
    const ABOUT: &str =
        "Months as determined elsewhere. They stand in place of what the rules would find.";
    const FIELDS: &[Field] = &[
        CIN,
        MONTH,
        Field::optional("status", "AB, EA or NA."),
        Field::optional(
            "time_limit_status",
            "WW, NN, EE, GOOD_CAUSE, DISCRETIONARY, NOT_AIDED, TCF, WAIVED, PARTIAL, C1, C2, C3 or TIMED_OUT.",
        ),
        Field::optional("regained_on", "The day in the month on which eligibility was regained."),
        Field::optional("note", "Why, or where it comes from."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        Some(Self {
            person_id: Default::default(),
            status: row.read("status", code),
            time_limit_status: row.read("time_limit_status", code),
            regained_on: row.get("regained_on"),
            note: row.get("note"),
            month: row.get("month")?,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (String::new(), self.month.days())
    }
}
