use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::{Day, Earning, Finding, Paper, Step};
use crate::assignments::{Assignment, AssignmentId, AssignmentProgram};
use crate::authorizations::FundingProgram;
use crate::period::PayPeriod;
use crate::providers::ProviderId;

use super::TimeEntry;
use crate::violations::Trigger;
pub use Model as Timesheet;

id!(TimesheetId, "Timesheet");

code_enum! {
    /// Where a timesheet stands.
    pub enum TimesheetStatus {
        /// Being filled in.
        Open,
        /// Signed by the provider.
        Submitted,
        /// Signed by both, and waiting for the period to end.
        Approved,
        /// Sent back to the provider, who can change and sign it again.
        Rejected,
        /// Cannot be paid as it is; see its findings.
        HardException,
        /// Waiting for the county to release it.
        Held,
        /// Priced, and waiting for the next pay run.
        Accepted,
        /// Paid.
        Paid,
        /// A hard exception that a correction has replaced.
        Replaced,
        /// A duplicate that the county has taken off its queue.
        Dismissed,
        /// Its payment was voided, and another sheet has taken its place.
        Voided,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "timesheets")]
#[graphql(name = "TimesheetFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TimesheetId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub assignment_id: AssignmentId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    /// Sixteen digits.
    pub number: String,
    /// Whose hours it draws on.
    pub program: AssignmentProgram,
    /// The half month that it covers.
    pub period: PayPeriod,
    /// Whether it is the one sheet that counts for its assignment and period.
    pub is_current: bool,
    #[graphql(skip)]
    pub replaces_id: Option<TimesheetId>,
    /// Where it stands.
    pub status: TimesheetStatus,
    /// Every step that it has taken, oldest first.
    #[serde(skip)]
    pub history: Document<Vec<Step>>,
    /// Each day's claim, and once judged, what is payable.
    pub days: Document<Vec<Day>>,
    /// Set if it came on paper.
    pub paper: Option<Document<Paper>>,
    /// When the provider signed.
    pub provider_signed_at: Option<Instant>,
    /// When the recipient signed.
    pub recipient_signed_at: Option<Instant>,
    /// When it was ready for payroll: approved, or received on paper.
    pub received_on: Option<Date>,
    /// When its payment is due.
    pub due_on: Option<Date>,
    /// When it was accepted. Pay runs take sheets in this order.
    pub accepted_at: Option<Instant>,
    /// Its place in the order in which the provider's sheets of nearby periods were accepted.
    #[graphql(skip)]
    pub acceptance: i32,
    /// The weekly limits that it passes. That time is paid, and opens a violation.
    #[serde(skip)]
    pub violation_triggers: Document<Vec<Trigger>>,
    /// Its exceptions, holds and cutbacks.
    #[serde(skip)]
    pub findings: Document<Vec<Finding>>,
    /// Its gross pay, line by line, once held or accepted.
    #[serde(skip)]
    pub earnings: Document<Vec<Earning>>,
    /// Payable service, once held or accepted.
    pub service_minutes: Minutes,
    /// Gross pay, once held or accepted.
    pub gross: Cents,
    /// Who funds it: the program on its last payable day.
    pub funding_program: Option<FundingProgram>,
    /// Why pay runs are leaving it out, if they are.
    pub suspension_reason: Option<String>,
    /// What the recipient is to pay the provider directly, once it is paid.
    pub share_of_cost: Option<Cents>,
    /// Rises with each change; pass it as `expectedVersion` to sign exactly what was shown.
    pub version: i32,
}

record!(TimesheetId);
guarded!(ReadTimesheets, own: [ProviderId, RecipientId], recipient: recipient_id, provider: provider_id);

impl Timesheet {
    pub(super) fn blank(
        tx: &Tx,
        id: TimesheetId,
        assignment: &Assignment,
        period: PayPeriod,
    ) -> Self {
        Self::unopened(id, assignment, period).moved(tx, TimesheetStatus::Open, None)
    }

    pub(super) fn unopened(id: TimesheetId, assignment: &Assignment, period: PayPeriod) -> Self {
        Self {
            id,
            organization_id: assignment.organization_id,
            assignment_id: assignment.id,
            case_id: assignment.case_id,
            recipient_id: assignment.recipient_id,
            provider_id: assignment.provider_id,
            number: (1_000_000_000_000_000 + id.0).to_string(),
            program: assignment.program,
            period,
            is_current: true,
            replaces_id: None,
            status: TimesheetStatus::Open,
            history: Document::default(),
            days: Document(period.days().iter().map(Day::blank).collect()),
            paper: None,
            provider_signed_at: None,
            recipient_signed_at: None,
            received_on: None,
            due_on: None,
            accepted_at: None,
            acceptance: 0,
            violation_triggers: Document::default(),
            findings: Document::default(),
            earnings: Document::default(),
            service_minutes: Minutes::ZERO,
            gross: Cents::ZERO,
            funding_program: None,
            suspension_reason: None,
            share_of_cost: None,
            version: 1,
        }
    }

    /// The same sheet at a new status, with the step in its history.
    pub(crate) fn moved(
        mut self,
        tx: &Tx,
        status: TimesheetStatus,
        reason: Option<String>,
    ) -> Self {
        self.history.push(Step { status, at: tx.now(), by: tx.actor().name().to_owned(), reason });
        Self { status, ..self }
    }

    /// The claim alone: unsigned and unjudged, ready to be changed.
    pub(super) fn unsigned(self) -> Self {
        // A blank on paper is stored as zero, which would go on hiding the day's visits.
        let is_paper = self.paper.is_some();
        let claim = |day: &Day| Day {
            entered_minutes: day
                .entered_minutes
                .filter(|minutes| !is_paper || minutes.is_positive()),
            ..day.unjudged()
        };
        let in_period = self.days.iter().filter(|day| self.period.days().contains(day.date));
        Self {
            days: Document(in_period.map(claim).collect()),
            paper: None,
            provider_signed_at: None,
            recipient_signed_at: None,
            received_on: None,
            due_on: None,
            violation_triggers: Document::default(),
            findings: Document::default(),
            earnings: Document::default(),
            service_minutes: Minutes::ZERO,
            gross: Cents::ZERO,
            funding_program: None,
            ..self
        }
    }

    pub(super) fn enter(&mut self, entries: &[TimeEntry], problems: &mut Problems) {
        for (index, entry) in entries.iter().enumerate() {
            match self.days.iter_mut().find(|day| day.date == entry.date) {
                Some(day) => entry.apply(day),
                None => problems.add(
                    ErrorCode::OutsidePeriod,
                    &format!("days.{index}.date"),
                    format!("{} is not in {}; use that day's own sheet", entry.date, self.period),
                ),
            }
        }
    }

    pub(crate) fn funded_by(&self) -> Result<FundingProgram> {
        self.funding_program
            .ok_or_else(|| Error::fault("an accepted timesheet has no funding program"))
    }

    pub fn is_editable(&self) -> bool {
        matches!(self.status, TimesheetStatus::Open | TimesheetStatus::Rejected)
    }

    pub fn is_accepted(&self) -> bool {
        matches!(self.status, TimesheetStatus::Accepted | TimesheetStatus::Paid)
    }

    pub fn total(&self, of: impl Fn(&Day) -> Minutes) -> Minutes {
        self.days.iter().map(of).sum()
    }

    /// Refuses a step unless the sheet is at one of these statuses, and at the expected version.
    pub(super) fn expect(&self, statuses: &[TimesheetStatus], version: Option<i32>) -> Result<()> {
        let mut problems = Problems::default();
        problems.version(version, self.version);
        if !statuses.contains(&self.status) {
            let wanted: Vec<_> = statuses.iter().map(ToString::to_string).collect();
            let message = format!(
                "the timesheet is {}; this step needs it to be {}",
                self.status,
                wanted.join(" or ")
            );
            problems.add(ErrorCode::InvalidTransition, "timesheetId", message);
        }
        problems.finish()
    }
}
