use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::{AbawdReason, AbawdStatus, TimeLimitStatus, WorkRequirement};
use crate::facts::{RegistrationExemption, fact};

pub use Model as AbawdMonth;

id!(AbawdMonthId, "AbawdMonth");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "abawd_months")]
#[graphql(name = "AbawdMonthFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AbawdMonthId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The CalFresh case that they were a member of.
    #[graphql(skip)]
    pub case_id: Option<CaseId>,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// The month.
    pub month: Month,
    /// Whether the time limit applies to them.
    pub status: AbawdStatus,
    /// Why.
    pub reason: Option<AbawdReason>,
    /// Why they need not register for work, as entered or derived. Null if they must.
    pub registration_exemption: Option<RegistrationExemption>,
    /// The first day on which age, health or a young child exempts them, whatever was entered.
    pub derived_exemption_from: Option<Date>,
    /// Their hours. Null unless they are an ABAWD for a whole month that is not waived.
    pub work_requirement: Option<Document<WorkRequirement>>,
    /// How the month stands on the clock. Null before the clock opens, and for next month.
    pub time_limit_status: Option<TimeLimitStatus>,
    /// The countable months used in the 36-month period, this one included.
    pub countable_months: i32,
    /// How many more months they can be aided without meeting the requirement.
    pub months_left: i32,
    /// How it was determined.
    pub explanation: Document<Explanation>,
    /// When it was determined.
    pub recorded_at: Instant,
    /// When a later determination replaced it.
    pub superseded_at: Option<Instant>,
}

fact!(AbawdMonthId, monthly, of: client, topic: []);
