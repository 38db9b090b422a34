use almoner_core::prelude::*;

use super::AssignmentId;

pub use Model as AssignmentTerms;

id!(AssignmentTermsId, "AssignmentTerms");

/// What holds for an assignment over a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "assignment_terms")]
#[graphql(name = "AssignmentTerms")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AssignmentTermsId,
    #[graphql(skip)]
    pub assignment_id: AssignmentId,
    /// Whether the provider is on leave, so that the days are not payable.
    pub on_leave: bool,
    /// Whether the provider lives with the recipient, and so enters daily totals, not visits.
    pub live_in: bool,
    /// This provider's share of the month. Without one they draw on the shared total.
    pub monthly_minutes: Option<Minutes>,
    /// This provider's own wage. Without one the county's default applies.
    pub hourly_wage: Option<Cents>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    #[graphql(skip)]
    pub superseded_at: Option<Instant>,
}

record!(AssignmentTermsId);
almoner_core::span!(AssignmentId, assignment_id, AssignmentId);
