use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use crate::providers::ProviderId;

pub use Model as Violation;

id!(ViolationId, "Violation");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "violations")]
#[graphql(name = "ViolationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ViolationId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    /// The case whose timesheet opened it.
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The month of service. A provider has at most one in a month.
    pub month: Month,
    /// What was over its limit.
    pub triggers: Document<Vec<Trigger>>,
    /// Where it stands.
    pub status: ViolationStatus,
    /// When the county's review is due.
    pub review_by: Date,
    /// When it was upheld, which is the date of its notice.
    pub upheld_on: Option<Date>,
    /// The level that it took the provider to, from 1 to 4, while it counts.
    pub level: Option<i32>,
    /// The last day to dispute the latest decision.
    pub dispute_by: Option<Date>,
    /// The last day on which training removes it, if training can.
    pub train_by: Option<Date>,
    /// When the provider finished that training.
    pub trained_on: Option<Date>,
    /// The first day of its suspension.
    pub suspended_from: Option<Date>,
    /// The last.
    pub suspended_to: Option<Date>,
    /// How often it has been disputed. The second time is the state's review.
    pub disputes: i32,
    /// Every step that it has taken, oldest first.
    pub history: Document<Vec<ViolationStep>>,
}

record!(ViolationId);
guarded!(ReadTimesheets, own: [ProviderId], provider: provider_id);

code_enum! {
    /// Where a violation stands.
    pub enum ViolationStatus {
        /// Waiting for the county's review.
        Pending,
        /// It counts.
        Upheld,
        /// The county found none.
        Dismissed,
        /// The provider disputes it. It counts meanwhile.
        Disputed,
        /// The dispute succeeded.
        Overturned,
        /// Training removed it.
        RemovedByTraining,
    }
}

code_enum! {
    /// A limit on a provider's week.
    #[graphql(name = "ViolationTriggerKind")]
    pub enum TriggerKind {
        /// Overtime for a recipient whose weekly maximum allows none.
        UnauthorizedOvertime,
        /// More overtime in the month than the recipient's weekly maximum allows.
        MonthlyOvertime,
        /// More than 66 hours for several recipients, or 90 with an exemption.
        WeeklyCap,
        /// More than 7 hours of travel.
        TravelCap,
    }
}

/// A week in which a limit was passed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "ViolationTrigger")]
pub struct Trigger {
    /// Which limit.
    pub kind: TriggerKind,
    /// The Sunday that starts the week.
    pub week_of: Date,
    /// The time that was counted.
    pub minutes: Minutes,
    /// The limit.
    pub limit_minutes: Minutes,
    /// The same, in plain words.
    pub message: String,
}

/// One step in a violation's life.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct ViolationStep {
    /// The status that it led to.
    pub status: ViolationStatus,
    /// When.
    pub at: Instant,
    /// Who took it.
    pub by: String,
    /// Why.
    pub reason: String,
}

impl Violation {
    pub fn suspension(&self) -> Option<Days> {
        Some(Days { first: self.suspended_from?, last: self.suspended_to? })
    }
}
