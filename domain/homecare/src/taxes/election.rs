use almoner_core::prelude::*;

use super::{De4, W4};
use crate::assignments::AssignmentId;

pub use Model as TaxElection;

id!(TaxElectionId, "TaxElection");

/// A provider's tax forms for one recipient, for payments dated within a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "tax_elections")]
#[graphql(name = "TaxElection")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TaxElectionId,
    /// The pair's first assignment.
    #[graphql(skip)]
    pub assignment_id: AssignmentId,
    /// The federal form. Without one no income tax is withheld.
    #[graphql(name = "w4")]
    pub w4: Option<Document<W4>>,
    /// The state form. Without one the W-4's status is used, with no allowances.
    #[graphql(name = "de4")]
    pub de4: Option<Document<De4>>,
    /// Whether a live-in certificate, SOC 2298, takes the wages out of income tax.
    pub live_in_certificate: bool,
    /// Whether a family provider has chosen disability insurance.
    pub elective_sdi: bool,
    /// The first pay date.
    pub starts_on: Date,
    /// The last pay date, if a later election is known.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    #[graphql(skip)]
    pub superseded_at: Option<Instant>,
}

record!(TaxElectionId);
almoner_core::span!(AssignmentId, assignment_id, AssignmentId);
