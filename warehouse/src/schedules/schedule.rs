use almoner_casework::county::County;
use almoner_core::access::Reach;
use almoner_core::calendar::Calendar;
use almoner_core::organizations::{self, Counties};
use almoner_core::prelude::*;

use super::frequency::{next_due, working_day};
use super::{Frequency, ReportDestinationId, destination};
use crate::output::Format;
use crate::reports::{self, Argument, Report, RunReportInput};

pub use Model as ReportSchedule;

id!(ReportScheduleId, "ReportSchedule");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "report_schedules")]
#[graphql(name = "ReportScheduleFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ReportScheduleId,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// Its runs stay within these and what is beneath them, though its owner's scope may grow.
    #[graphql(skip)]
    pub covered: Document<Reach>,
    #[graphql(skip)]
    pub user_id: UserId,
    #[graphql(skip)]
    pub destination_id: Option<ReportDestinationId>,
    /// Its name.
    pub name: String,
    /// Who last set it. It runs with their permissions.
    pub owner: String,
    /// The report's key.
    pub report: String,
    #[graphql(skip)]
    pub parameters: Document<Vec<Argument>>,
    /// The kind of file to make.
    pub format: Format,
    /// How often.
    pub frequency: Frequency,
    /// Its first day, which also sets its weekday or date.
    pub starts_on: Date,
    /// The next day on which it falls. Null while it is paused.
    pub next_on: Option<Date>,
    /// It rises with each edit.
    pub version: i32,
}

record!(ReportScheduleId);

impl Guarded for ReportSchedule {
    const READ: Permission = Permission::ScheduleReports;

    fn within(scope: &Scope) -> Condition {
        scope.condition(Column::OrganizationId, &[]).add(Column::UserId.is_in(scope.user()))
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

/// A report to run again and again.
#[derive(Clone, Debug, InputObject)]
pub struct ScheduleReportInput {
    /// The schedule that this replaces, which becomes yours. With none, it is new.
    pub report_schedule_id: Option<ReportScheduleId>,
    /// Its name.
    pub name: String,
    /// The report's key.
    pub report: String,
    /// Leave out the report's dates, month or quarter, and each run gets those of the period just ended.
    #[graphql(default)]
    pub parameters: Vec<Argument>,
    /// The kind of file to make.
    #[graphql(default_with = "Format::Csv")]
    pub format: Format,
    /// How often.
    pub frequency: Frequency,
    /// Its first day, which also sets its weekday or date. By default today, or that of the schedule that it replaces. Past days are not run.
    pub starts_on: Option<Date>,
    /// Where to send each run. With none, it is only kept in `reportRuns`.
    pub report_destination_id: Option<ReportDestinationId>,
    /// Refuse if the schedule is no longer at this version.
    pub expected_version: Option<i32>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A schedule to stop, or to start again.
#[derive(Clone, Debug, InputObject)]
pub struct PauseReportScheduleInput {
    /// The schedule.
    pub report_schedule_id: ReportScheduleId,
    /// False starts it again. The days that it missed are not run.
    #[graphql(default = true)]
    pub is_paused: bool,
}

pub async fn save(tx: &Tx, input: ScheduleReportInput) -> Result<ReportSchedule> {
    let (scope, mut problems) = (tx.may(Permission::ScheduleReports)?, Problems::default());
    let before: Option<ReportSchedule> = match input.report_schedule_id {
        Some(id) => Some(tx.edit(scope, id, "reportScheduleId").await?),
        None => None,
    };
    let version = before.as_ref().map_or(0, |before| before.version);
    problems.version(input.expected_version, version);
    let mut schedule = ReportSchedule {
        id: match &before {
            Some(before) => before.id,
            None => tx.next_id::<ReportSchedule>().await?,
        },
        organization_id: None,
        covered: Document::default(),
        user_id: tx.actor().user_id().ok_or(Error::Unauthenticated)?,
        destination_id: input.report_destination_id,
        name: problems.text("name", &input.name),
        owner: tx.actor().name().into(),
        report: Report::find(&input.report)?.key.into(),
        parameters: Document(input.parameters),
        format: input.format,
        frequency: input.frequency,
        starts_on: input
            .starts_on
            .or(before.as_ref().map(|before| before.starts_on))
            .unwrap_or(tx.today()),
        next_on: None,
        version: version + 1,
    };

    if Report::find(&schedule.report)?.is_of_one_day() && schedule.frequency != Frequency::Daily {
        problems.invalid("frequency", "this report is for one day, so schedule it daily");
    }

    // The first run is tried now, as far as it can be, so that a mistake does not wait a quarter to show.
    let state = Workdays::of(tx, None).await?;
    let mut trial = RunReportInput::new(
        &schedule.report,
        schedule.arguments_on(schedule.first_from(tx.today(), &state)?, &state)?,
        schedule.format,
    );
    // Someone who takes it over as it is does not widen it to their own scope.
    let as_it_was = before.as_ref().filter(|it| {
        it.user_id != schedule.user_id
            && it.report == schedule.report
            && it.parameters == schedule.parameters
    });
    trial.within = as_it_was.map(|before| before.covered.0.clone());
    let covered = problems
        .keep(reports::admit(tx.db(), tx.actor(), &trial, tx.today()).await)?
        .map(|prepared| prepared.view.open);
    if let (Some(id), Some(covered)) = (schedule.destination_id, &covered) {
        problems.keep(destination::usable(tx.db(), tx.actor(), id, covered).await)?;
    }
    let covered = problems.finish_with(covered)?;
    if !scope.reach().contains(&covered) {
        return Err(Error::Forbidden(Permission::ScheduleReports));
    }
    schedule.organization_id = organizations::root_of(tx.db(), &covered).await?;
    schedule.next_on =
        Some(schedule.first_from(tx.today(), &Workdays::of(tx, schedule.organization_id).await?)?);
    schedule.covered = Document(covered);
    if let Some(before) = &before {
        // An edit neither ends a pause, nor loses a day that waits for the next working day.
        let is_same_report = before.report == schedule.report;
        if before.next_on.is_none()
            || (is_same_report
                && (before.frequency, before.starts_on) == (schedule.frequency, schedule.starts_on))
        {
            schedule.next_on = before.next_on;
        }
        if is_same_report {
            super::delivery::redirect(tx, &schedule).await?;
        }
    }
    Ok(tx.put("scheduleReport", before.as_ref(), schedule).await?.record)
}

pub async fn pause(tx: &Tx, input: PauseReportScheduleInput) -> Result<ReportSchedule> {
    let before: ReportSchedule = tx
        .edit(tx.may(Permission::ScheduleReports)?, input.report_schedule_id, "reportScheduleId")
        .await?;
    let next_on = match (input.is_paused, before.next_on) {
        (true, Some(_)) => None,
        (false, None) => {
            Some(before.first_from(tx.today(), &Workdays::of(tx, before.organization_id).await?)?)
        }
        _ => return Ok(before),
    };
    tx.change(
        "pauseReportSchedule",
        &before,
        ReportSchedule { next_on, version: before.version + 1, ..before.clone() },
    )
    .await
}

/// The calendar of a schedule's county, or the state's if it has no one county.
pub(super) struct Workdays<'a> {
    policy: &'a Policy,
    county: Option<County>,
}

impl<'a> Workdays<'a> {
    pub async fn of(tx: &'a Tx, organization: Option<OrganizationId>) -> Result<Self> {
        let counties = Counties::load(tx.db()).await?;
        let county = match organization.and_then(|id| counties.of(id)) {
            Some(county) => Some(County::of(tx, county.id).await?),
            None => None,
        };
        Ok(Self { policy: tx.policy().await?, county })
    }

    fn is_open(&self, day: Date) -> Result<bool> {
        self.county
            .as_ref()
            .map_or_else(|| Calendar::State.is_open(self.policy, day), |county| county.is_open(day))
    }
}

impl ReportSchedule {
    /// What it is told, if the actor could run it. An argument may be someone's Medicaid ID.
    pub fn parameters_for(&self, actor: &Actor) -> &[Argument] {
        if Report::find(&self.report).is_ok_and(|report| report.is_open_to(actor)) {
            &self.parameters
        } else {
            &[]
        }
    }

    /// A report for one day falls on every day, so that a weekend's are not skipped.
    fn counts(&self, day: Date, workdays: &Workdays) -> Result<bool> {
        Ok(Report::find(&self.report)?.is_of_one_day() || workdays.is_open(day)?)
    }

    pub(super) fn first_from(&self, day: Date, workdays: &Workdays) -> Result<Date> {
        match self.frequency {
            Frequency::WhenDue => {
                Ok(next_due(workdays.policy, &self.report, day.max(self.starts_on))?.due_on)
            }
            frequency => {
                frequency.first_from(self.starts_on, day, &|day| self.counts(day, workdays))
            }
        }
    }

    /// When the run that falls on a day is made.
    pub(super) fn run_on(&self, day: Date, workdays: &Workdays) -> Result<Date> {
        match self.frequency {
            Frequency::WhenDue => {
                Ok(next_due(workdays.policy, &self.report, day)?.run_on.unwrap_or(day))
            }
            _ => working_day(&|day| workdays.is_open(day), day, 1),
        }
    }

    pub(super) fn arguments_on(&self, day: Date, workdays: &Workdays) -> Result<Vec<Argument>> {
        if self.frequency == Frequency::WhenDue {
            return Ok([
                next_due(workdays.policy, &self.report, day)?.parameters,
                self.parameters.0.clone(),
            ]
            .concat());
        }
        let period = self.frequency.period(day, &|day| self.counts(day, workdays))?;
        Ok(reports::with_period(Report::find(&self.report)?, &self.parameters, period))
    }
}
