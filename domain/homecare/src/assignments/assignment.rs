use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::AssignmentId;
use crate::period::PayPeriod;
use crate::providers::ProviderId;

pub use Model as Assignment;

code_enum! {
    /// Whose hours an assignment draws on.
    #[derive(Default)]
    pub enum AssignmentProgram {
        /// In-Home Supportive Services.
        #[default]
        Ihss,
        /// Waiver Personal Care Services, whose hours are counted apart.
        Wpcs,
    }
}

code_enum! {
    /// What the provider is to the recipient. It decides which taxes apply.
    pub enum Relationship {
        /// Their spouse.
        Spouse,
        /// Their registered domestic partner.
        DomesticPartner,
        /// Their parent.
        Parent,
        /// Their child.
        Child,
        /// Anyone else.
        Other,
    }
}

code_enum! {
    /// Why an assignment ended. It decides when final pay is due.
    #[graphql(name = "AssignmentEndReason")]
    pub enum EndReason {
        /// The recipient let the provider go: pay is due at once.
        Discharged,
        /// The provider quit: pay is due within 72 hours.
        Quit,
        /// Anything else: pay is due as usual.
        Other,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "assignments")]
#[graphql(name = "AssignmentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AssignmentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    /// Whose hours it draws on.
    pub program: AssignmentProgram,
    /// What the provider is to the recipient.
    pub relationship: Relationship,
    /// The first day of work.
    pub starts_on: Date,
    /// The last day of work, if it is known.
    pub ends_on: Option<Date>,
    /// Why it ended.
    pub end_reason: Option<EndReason>,
    /// The last day that another system paid. Days up to it are not payable here.
    pub paid_through: Option<Date>,
    /// The pair's first assignment. Tax forms are kept under it, since they are per employer and
    /// outlast a rehire.
    #[graphql(skip)]
    pub first_assignment_id: AssignmentId,
    /// The first period whose timesheet the daily sweep has yet to open.
    #[graphql(skip)]
    #[serde(skip)]
    pub next_period: PayPeriod,
    /// Rises with each change; pass it as `expectedVersion`.
    pub version: i32,
}

record!(AssignmentId);
guarded!(ReadAssignments, own: [ProviderId, RecipientId], recipient: recipient_id, provider: provider_id);

impl Assignment {
    pub fn days(&self) -> Days {
        Days::new(self.starts_on, self.ends_on)
    }

    /// Whether a scope reaches it as staff or as its provider. Its recipient may see it, but a
    /// recipient who is also someone's provider must not act on it as one.
    pub fn is_workable_in(&self, scope: &Scope) -> bool {
        scope.covers(self.organization_id) || scope.person() == Some(self.provider_id.person())
    }

    /// Whether it is of the same provider, recipient and program.
    pub fn is_same_job(&self, other: &Self) -> bool {
        (self.provider_id, self.case_id, self.program)
            == (other.provider_id, other.case_id, other.program)
    }
}
