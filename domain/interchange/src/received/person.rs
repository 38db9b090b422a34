use almoner_core::prelude::*;
use almoner_evv::profiles::{AttendantId, MemberId};
use almoner_evv::visits::Coordinates;

use super::Feed;
use crate::accounts::PartnerAccountId;

/// What visits are matched and checked against.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Particulars {
    /// A keyed hash of each qualifier and ID by which the person may be named.
    pub aliases: Vec<String>,
    pub phones: Vec<String>,
    pub places: Vec<Coordinates>,
}

pub use Model as PartnerPerson;

id!(PartnerPersonId, "PartnerPerson");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "partner_people")]
#[graphql(name = "PartnerPersonFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PartnerPersonId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub account_id: PartnerAccountId,
    /// Whether they are a client or an employee.
    pub feed: Feed,
    #[graphql(skip)]
    #[serde(skip)]
    pub key_hash: String,
    #[graphql(skip)]
    pub sequence: Option<i64>,
    #[graphql(skip)]
    pub member_id: Option<MemberId>,
    #[graphql(skip)]
    pub attendant_id: Option<AttendantId>,
    #[graphql(skip)]
    #[serde(skip)]
    pub particulars: Document<Particulars>,
    /// Whether the vendor has deleted them, as California's feeds can.
    pub is_deleted: bool,
}

record!(PartnerPersonId);
guarded!(ExchangeVisits, own: []);

impl PartnerPerson {
    /// An employee's PIN, which the aggregator assigns.
    pub fn pin(&self) -> Option<String> {
        self.attendant_id.map(pin)
    }
}

pub(crate) fn pin(attendant: AttendantId) -> String {
    format!("{:09}", attendant.0)
}
