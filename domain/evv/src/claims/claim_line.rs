use almoner_core::prelude::*;

use super::MatchCode;
use crate::billing::Quantity;
use crate::profiles::PayerId;
use crate::visits::VisitId;

pub use Model as ClaimLine;

id!(ClaimLineId, "ClaimLine");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "claim_lines")]
#[graphql(name = "ClaimLineFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ClaimLineId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub payer_id: Option<PayerId>,
    #[graphql(skip)]
    pub recipient_id: Option<PersonId>,
    /// The agency's name for it, such as a claim number and line.
    pub reference: String,
    /// The member's Medicaid ID.
    pub medicaid_id: String,
    /// The first day of service.
    pub starts_on: Date,
    /// The last.
    pub ends_on: Date,
    /// The HCPCS procedure code.
    pub hcpcs: String,
    /// Its modifiers in order, joined by colons.
    pub modifiers: String,
    /// The units claimed.
    pub units: Quantity,
    /// What matching found. Null for a service outside EVV.
    pub code: Option<MatchCode>,
    /// The units of the visits that it found.
    pub visit_units: Quantity,
    #[graphql(skip)]
    pub visit_ids: Document<Vec<VisitId>>,
    /// Whether one of those visits has changed since. Recording the line again clears this.
    pub needs_adjustment: bool,
}

record!(ClaimLineId);

impl Guarded for ClaimLine {
    const READ: Permission = Permission::MatchClaims;

    fn within(scope: &Scope) -> Condition {
        scope.condition(Column::OrganizationId, &[]).add(scope.reach().condition(Column::PayerId))
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            recipient: self.recipient_id,
            provider: None,
        }
    }
}
