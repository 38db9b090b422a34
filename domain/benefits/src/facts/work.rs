use almoner_core::prelude::*;
use almoner_core::values::Hours;

use super::{Known, Statement, fact, work_terms};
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
        /// A Welfare-to-Work activity, of a type in the `wtw_activity_group` table.
        Wtw,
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
    /// The day of hire, or an activity's scheduled start.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When it was closed. A month that is closed throughout has no hours.
    pub closed: Document<Vec<ClosedSpan>>,
    /// Hours a week: a job's usual ones, or an activity's scheduled ones.
    pub weekly_hours: Option<Hours>,
    /// A job's wage an hour.
    pub hourly_wage: Option<Cents>,
    /// A job's category, from the `employment_category` table.
    pub category: Option<String>,
    /// A job's occupation.
    pub occupation: Option<String>,
    /// Whether the worker marked a job as countable.
    pub is_countable: bool,
    /// The day that an activity was first attended, if it ever was.
    pub first_attended_on: Option<Date>,
    /// Whether an activity was completed.
    pub is_completed: bool,
    /// The reference of the job that an activity goes with.
    pub job_reference: Option<String>,
    /// The day that a job was first entered, here or in an earlier system. Null if that is not known.
    pub created_on: Option<Date>,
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

/// A job or activity. It replaces the whole record that has its reference.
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
    /// The day of hire, or an activity's scheduled start.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Option<Date>,
    /// When it was closed.
    #[graphql(default)]
    pub closed: Vec<ClosedSpan>,
    /// Hours a week: a job's usual ones, or an activity's scheduled ones.
    pub weekly_hours: Option<Hours>,
    /// A job's wage an hour.
    pub hourly_wage: Option<Cents>,
    /// A job's category, from the `employment_category` table.
    pub category: Option<String>,
    /// A job's occupation.
    pub occupation: Option<String>,
    /// Whether the worker marked a job as countable.
    #[graphql(default)]
    pub is_countable: bool,
    /// The day that an activity was first attended, if it ever was.
    pub first_attended_on: Option<Date>,
    /// Whether an activity was completed.
    #[graphql(default)]
    pub is_completed: bool,
    /// The reference of the job that an activity goes with.
    pub job_reference: Option<String>,
    /// The day that a job was first entered. By default what it was, or today for a new job.
    pub created_on: Option<Date>,
    /// A job from another system is not new on the day that it is loaded.
    #[graphql(skip)]
    pub is_carried_over: bool,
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
        let reference = normal(&problems.text("reference", &self.reference));
        let usual_day = match known.work(self.person_id, &reference) {
            _ if self.kind != WorkKind::Employment => None,
            Ok(earlier) if earlier.kind == self.kind => earlier.created_on,
            _ => (!self.is_carried_over).then_some(known.today),
        };
        let mut code = |field, text: &Option<String>| {
            problems.optional_text(field, text.as_deref()).map(|text| normal(&text))
        };
        let work = Work {
            id: Default::default(),
            person_id: self.person_id,
            reference,
            category: code("category", &self.category),
            job_reference: code("jobReference", &self.job_reference),
            occupation: problems.optional_text("occupation", self.occupation.as_deref()),
            weekly_hours: self.weekly_hours,
            hourly_wage: self.hourly_wage,
            is_countable: self.is_countable,
            first_attended_on: self.first_attended_on,
            is_completed: self.is_completed,
            created_on: self.created_on.or(usual_day),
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
        work_terms::check(&work, known, &mut problems)?;
        problems.finish()?;
        Ok(work)
    }

    fn check_beside(work: &Work, others: &[Work]) -> Result<()> {
        work_terms::check_links(work, others)
    }
}
