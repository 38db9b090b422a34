//! Partners' formats: visits received, visits sent, and X12 claims.

mod claims;
mod receiving;
mod sending;

use async_graphql::MergedObject;
pub use claims::{Claim, ClaimAnswer, ClaimFile, ClaimSending, TradingPartner};
pub use receiving::{
    PartnerAccount, PartnerBatch, PartnerCredential, PartnerLink, PartnerPerson, PartnerRecord,
    PartnerVisit,
};
pub use sending::{Delivery, Destination, Shipment};

#[derive(Default, MergedObject)]
pub struct InterchangeQuery(receiving::ReceivingQuery, sending::SendingQuery, claims::X12Query);

#[derive(Default, MergedObject)]
pub struct InterchangeMutation(
    receiving::ReceivingMutation,
    sending::SendingMutation,
    claims::X12Mutation,
);
