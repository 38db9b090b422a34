use almoner_core::prelude::*;

use super::{Known, Statement, fact};
use crate::policy::ABAWD_HOUR_CLASS;

pub use Model as Work;

id!(WorkId, "Work");

const SELF_EMPLOYMENT: &str = "SE";
const LONGEST_PROVIDER: usize = 60;

code_enum! {
    /// A job, or the program that an activity is under.
    pub enum WorkKind {
        /// A job: type GB, OJ, PW, SE (self-employment), SU, SW, US or WS.
        Employment,
        /// A CalFresh Employment and Training activity.
        Cfet,
        /// A work participation activity.
        Wpr,
        /// A General Relief Opportunities for Work activity.
        Grow,
        /// An activity that the county does not schedule: type COMMUNITY_SERVICE, TRADE_ACT, WIOA or WORKFARE.
        NonScheduled,
    }
}

/// Days on which a job or activity was closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "ClosedSpanInput")]
pub struct ClosedSpan {
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "work")]
#[graphql(name = "WorkFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: WorkId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The county's name or number for it, unique for the client.
    pub reference: String,
    /// A job, or the activity's program.
    pub kind: WorkKind,
    /// The employment type or service type.
    pub type_code: String,
    /// The employer or provider.
    pub provider: Option<String>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When it was closed. A month that is closed throughout has no hours.
    pub closed: Document<Vec<ClosedSpan>>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(WorkId, whole, of: client, topic: [reference]);

pub(super) fn normal(code: &str) -> String {
    code.trim().to_uppercase()
}

impl Work {
    pub fn dates(&self) -> Days {
        Days::new(self.starts_on, self.ends_on)
    }

    /// Its key in the `abawd_hour_class` table.
    pub fn class_key(&self) -> String {
        format!("{} {}", self.kind, self.type_code)
    }

    pub fn is_self_employment(&self) -> bool {
        self.kind == WorkKind::Employment && self.type_code == SELF_EMPLOYMENT
    }

    /// Whether it was closed, or outside its dates, for the whole month.
    pub fn is_idle(&self, month: Month) -> bool {
        let is_closed = |day| {
            self.closed.iter().any(|span| Days::new(span.starts_on, span.ends_on).contains(day))
        };
        !self.dates().overlaps(month.days()) || month.days().iter().all(is_closed)
    }
}

/// A non-scheduled activity may start no later than the end of next month.
pub fn check_start(starts_on: Date, today: Date) -> Result<()> {
    let latest = today.month().plus(1).last_day();
    match starts_on <= latest {
        true => Ok(()),
        false => Err(refuse(
            ErrorCode::FutureTime,
            "startsOn",
            format!("it may start no later than {latest}; record it nearer the time"),
        )),
    }
}

/// A job or activity whose hours may count toward the work requirement.
#[derive(Clone, Debug, InputObject)]
pub struct RecordWorkInput {
    /// The client.
    pub person_id: PersonId,
    /// Your name or number for it. Giving one that the client has corrects that record.
    pub reference: String,
    /// A job, or the activity's program.
    pub kind: WorkKind,
    /// The employment type or service type. The `abawd_hour_class` table lists those that count.
    pub type_code: String,
    /// The employer or provider, in at most 60 characters.
    pub provider: Option<String>,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Option<Date>,
    /// When it was closed.
    #[graphql(default)]
    pub closed: Vec<ClosedSpan>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordWorkInput {
    type Fact = Work;
    const ACTION: &str = "recordWork";

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<Work> {
        known.client(self.person_id)?;
        let mut problems = Problems::default();
        let mut type_code = normal(&problems.text("typeCode", &self.type_code));
        // Service types have two digits, and a spreadsheet drops the zero of 07.
        if almoner_core::values::is_digits(&type_code, 1) {
            type_code.insert(0, '0');
        }
        let work = Work {
            id: Default::default(),
            person_id: self.person_id,
            reference: normal(&problems.text("reference", &self.reference)),
            kind: self.kind,
            type_code,
            provider: problems.optional_text("provider", self.provider.as_deref()),
            starts_on: self.starts_on,
            ends_on: self.ends_on,
            closed: Document(self.closed),
            recorded_at: known.now,
            superseded_at: None,
        };
        if work.provider.as_ref().is_some_and(|name| name.chars().count() > LONGEST_PROVIDER) {
            problems.invalid("provider", format!("shorten this to {LONGEST_PROVIDER} characters"));
        }
        if work.closed.iter().any(|span| Days::checked(span.starts_on, span.ends_on).is_err()) {
            problems
                .invalid("closed", "a closed span ends before it starts; correct one of its dates");
        }
        // A program has service types that do not count; every type of these two does.
        if matches!(work.kind, WorkKind::Employment | WorkKind::NonScheduled)
            && known.policy.find(&ABAWD_HOUR_CLASS, &work.class_key(), known.today)?.is_none()
        {
            let prefix = format!("{} ", work.kind);
            let types: Vec<_> = known
                .policy
                .rows(ABAWD_HOUR_CLASS.name)
                .filter_map(|row| row.key.strip_prefix(&prefix))
                .collect();
            problems.invalid("typeCode", format!("use one of {}", types.join(", ")));
        }
        if work.kind == WorkKind::NonScheduled {
            problems.keep(check_start(work.starts_on, known.today))?;
        }
        if problems.keep(Days::checked(work.starts_on, work.ends_on))?.is_some() {
            let its_hours = known
                .hours
                .of(work.person_id)
                .iter()
                .filter(|hours| hours.reference == work.reference);
            for hours in its_hours.filter(|hours| hours.check_against(&work).is_err()) {
                let message = format!(
                    "its hours for {} would no longer fit it; correct or withdraw those first",
                    hours.month
                );
                problems.add(ErrorCode::InvalidTransition, "", message);
            }
        }
        problems.finish()?;
        Ok(work)
    }
}
