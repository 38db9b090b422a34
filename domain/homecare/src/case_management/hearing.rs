use super::prelude::*;

pub use Model as Hearing;

id!(HearingId, "Hearing");

code_enum! {
    /// Where a state hearing stands.
    pub enum HearingStatus {
        /// It was asked for.
        Requested,
        /// It has a date.
        Scheduled,
        /// The judge decided it.
        Decided,
        /// It was dismissed.
        Dismissed,
        /// The recipient took it back.
        Withdrawn,
    }
}

code_enum! {
    /// What a judge decided.
    pub enum HearingOutcome {
        /// The recipient won, and the county's action is undone.
        Granted,
        /// They won in part. The action is undone, and a new assessment carries out the order.
        PartlyGranted,
        /// They lost, and the action stands.
        Denied,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "hearings")]
#[graphql(name = "HearingFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: HearingId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub decision_id: Option<CaseDecisionId>,
    /// What the recipient disputes.
    pub issue: String,
    /// Where it stands.
    pub status: HearingStatus,
    /// The date of the notice that they dispute.
    pub noticed_on: Date,
    /// When they asked.
    pub requested_on: Date,
    /// Whether that was past the limit. A judge may still hear it.
    pub is_late: bool,
    /// When its decision is due.
    pub due_on: Date,
    /// Whether the old hours were kept running for it.
    pub has_aid_pending: bool,
    /// The day that it is heard.
    pub scheduled_on: Option<Date>,
    /// When it was decided, dismissed or withdrawn.
    pub closed_on: Option<Date>,
    /// What was decided.
    pub outcome: Option<HearingOutcome>,
    /// What the county was ordered to change.
    pub ordered_adjustments: Option<String>,
}

record!(HearingId);
guarded!(ReadAssessments, own: [], recipient: person_id);
