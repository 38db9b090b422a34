use std::collections::HashSet;

use almoner_core::prelude::*;
use almoner_core::values::Hours;

use super::{Known, Statement, Work, WorkKind, fact};

pub use Model as WorkHours;

id!(WorkHoursId, "WorkHours");

const MOST_A_DAY: Hours = Hours(2400);
const MOST_A_WEEK: Hours = Hours(9999);
const MOST_A_MONTH: Hours = Hours(40_000);

/// The hours of one day, or of the part of one week that is in the month.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "DatedHoursInput")]
pub struct DatedHours {
    /// The day, or any day in the month of that Sunday-to-Saturday week.
    pub date: Date,
    /// The hours.
    pub hours: Hours,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "work_hours")]
#[graphql(name = "WorkHoursFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: WorkHoursId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The job or activity.
    pub reference: String,
    /// The month.
    pub month: Month,
    /// Its hours. Zero is an entry like any other, and carries forward.
    pub total: Hours,
    /// The weeks that were entered as totals.
    pub weeks: Document<Vec<DatedHours>>,
    /// The days that were entered one by one.
    pub days: Document<Vec<DatedHours>>,
    /// Whether the hours are worked out from self-employment income.
    pub use_income: bool,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(WorkHoursId, monthly, of: client, topic: [reference]);

impl WorkHours {
    fn detail(&self) -> impl Iterator<Item = &DatedHours> {
        self.weeks.iter().chain(self.days.iter())
    }

    pub(super) fn check_against(&self, work: &Work) -> Result<()> {
        let mut problems = Problems::default();
        if self.use_income && !(work.is_self_employment() && self.total == Hours::ZERO) {
            problems
                .invalid("useIncome", "only self-employment with a total of zero can use income");
        }
        if work.kind == WorkKind::NonScheduled {
            let dates = work.dates();
            if self.detail().next().is_none()
                && dates.overlap(self.month.days()) != Some(self.month.days())
            {
                problems.invalid(
                    "total",
                    "the activity does not span the whole month; give its weeks or days",
                );
            }
            if self.detail().any(|entry| !dates.contains(entry.date)) {
                problems.add(
                    ErrorCode::OutsidePeriod,
                    "",
                    "some hours are outside the activity's dates; correct one or the other",
                );
            }
        }
        problems.finish()
    }
}

/// A month's hours in one job or activity: a total, or else weeks and days.
#[derive(Clone, Debug, InputObject)]
pub struct RecordWorkHoursInput {
    /// The client.
    pub person_id: PersonId,
    /// The job or activity.
    pub reference: String,
    /// The month. Its hours carry forward until another month has an entry.
    pub month: Month,
    /// The month's hours, up to 400.
    pub total: Option<Hours>,
    /// Week totals, up to 99.99 each.
    #[graphql(default)]
    pub weeks: Vec<DatedHours>,
    /// Days of the other weeks, up to 24 each.
    #[graphql(default)]
    pub days: Vec<DatedHours>,
    /// Work the hours out from self-employment income. The total must be zero.
    #[graphql(default)]
    pub use_income: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl RecordWorkHoursInput {
    /// Checks the entry against its job or activity.
    pub fn entry_for(self, work: &Work, now: Instant) -> Result<WorkHours> {
        let mut problems = Problems::default();
        let total = self.total(&mut problems);
        let hours = WorkHours {
            id: Default::default(),
            person_id: work.person_id,
            reference: work.reference.clone(),
            month: self.month,
            total,
            weeks: Document(self.weeks),
            days: Document(self.days),
            use_income: self.use_income,
            recorded_at: now,
            superseded_at: None,
        };
        problems.keep(hours.check_against(work))?;
        problems.finish()?;
        Ok(hours)
    }

    fn total(&self, problems: &mut Problems) -> Hours {
        let detail = || self.weeks.iter().chain(&self.days);
        match (self.total, detail().next()) {
            (Some(_), Some(_)) => {
                problems.invalid("total", "give a total, or weeks and days, but not both")
            }
            (None, None) => problems.add(
                ErrorCode::Required,
                "total",
                "give a total, or weeks and days; zero is an entry",
            ),
            _ => {}
        }
        for (field, entries, most) in
            [("weeks", &self.weeks, MOST_A_WEEK), ("days", &self.days, MOST_A_DAY)]
        {
            for DatedHours { date, hours } in entries {
                if date.month() != self.month {
                    problems.add(
                        ErrorCode::OutsidePeriod,
                        field,
                        format!("{date} is not in {}; correct it", self.month),
                    );
                }
                if *hours > most {
                    problems.invalid(
                        field,
                        format!("{hours} hours for {date} is above the limit of {most}"),
                    );
                }
            }
        }
        let (mut weeks, mut days) = (HashSet::new(), HashSet::new());
        for week in self.weeks.iter().filter(|week| !weeks.insert(week.date.week_start())) {
            problems
                .invalid("weeks", format!("the week of {} is given twice; keep one", week.date));
        }
        for day in self
            .days
            .iter()
            .filter(|day| weeks.contains(&day.date.week_start()) || !days.insert(day.date))
        {
            problems.invalid(
                "days",
                format!("{} is already given, or its week has a total; keep one", day.date),
            );
        }
        let total = self.total.unwrap_or_else(|| detail().map(|entry| entry.hours).sum());
        if total > MOST_A_MONTH {
            problems.invalid(
                "total",
                format!("{total} hours is above the limit of {MOST_A_MONTH} a month"),
            );
        }
        total
    }
}

impl Statement for RecordWorkHoursInput {
    type Fact = WorkHours;
    const ACTION: &str = "recordWorkHours";

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<WorkHours> {
        let work = known.work(self.person_id, &self.reference)?;
        self.entry_for(work, known.now)
    }
}
