use almoner_core::prelude::*;

use super::{Known, Statement, fact};
use crate::abawd::{AbawdStatus, TimeLimitStatus};

pub use Model as TimeLimitEntry;

id!(TimeLimitEntryId, "TimeLimitEntry");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "time_limit_entries")]
#[graphql(name = "TimeLimitEntryFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TimeLimitEntryId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The month.
    pub month: Month,
    /// ABAWD status as determined elsewhere.
    pub status: Option<AbawdStatus>,
    /// How the month stands on the clock.
    pub time_limit_status: Option<TimeLimitStatus>,
    /// The day in it on which eligibility was regained.
    pub regained_on: Option<Date>,
    /// Why, or where it comes from.
    pub note: Option<String>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(TimeLimitEntryId, monthly, of: client, topic: []);

/// What a worker, or another system, says of a month. It stands in place of what the rules would find.
#[derive(Clone, Debug, InputObject)]
pub struct EnterTimeLimitMonthInput {
    /// The client.
    pub person_id: PersonId,
    /// The month. This replaces any earlier entry for it.
    pub month: Month,
    /// ABAWD status as determined elsewhere.
    pub status: Option<AbawdStatus>,
    /// How the month stands on the clock, such as good cause or a month counted in another state.
    pub time_limit_status: Option<TimeLimitStatus>,
    /// The day in the month on which 30 consecutive days of meeting the requirement ended.
    pub regained_on: Option<Date>,
    /// Why, or where it comes from.
    pub note: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for EnterTimeLimitMonthInput {
    type Fact = TimeLimitEntry;
    const ACTION: &str = "enterTimeLimitMonth";

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<TimeLimitEntry> {
        let Self { person_id, month, status, time_limit_status, regained_on, .. } = self;
        let mut problems = Problems::default();
        problems.keep(known.client(person_id))?;
        if status.is_none() && time_limit_status.is_none() && regained_on.is_none() {
            problems.add(
                ErrorCode::Required,
                "timeLimitStatus",
                "give a status, a time limit status or a regain date",
            );
        }
        if month > known.today.month().plus(1) {
            problems.add(
                ErrorCode::FutureTime,
                "month",
                "this is later than next month; enter it nearer the time",
            );
        }
        if regained_on.is_some_and(|day| day.month() != month) {
            problems.add(ErrorCode::OutsidePeriod, "regainedOn", format!("give a day in {month}"));
        }
        let note = self
            .note
            .filter(|note| !note.trim().is_empty())
            .map(|note| problems.note("note", &note));
        problems.finish()?;
        let (id, recorded_at) = (Default::default(), known.now);
        Ok(TimeLimitEntry {
            id,
            person_id,
            month,
            status,
            time_limit_status,
            regained_on,
            note,
            recorded_at,
            superseded_at: None,
        })
    }
}
