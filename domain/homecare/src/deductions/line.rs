use almoner_core::prelude::*;

use super::remittance::RemittanceId;
use super::{DeductionId, DeductionKind};
use crate::pay_runs::PaymentId;
use crate::period::PayPeriod;
use crate::providers::ProviderId;

pub use Model as DeductionLine;

id!(DeductionLineId, "DeductionLine");

code_enum! {
    /// How a deduction's balance went down.
    pub enum DeductionSource {
        /// It was taken from pay, or given back by a void.
        Pay,
        /// The provider repaid it.
        Cash,
        /// It was written off.
WriteOff,
/// A correction or a void showed that it was not owed.
Withdrawn,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "deduction_lines")]
#[graphql(name = "DeductionLineFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DeductionLineId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub deduction_id: DeductionId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    #[graphql(skip)]
    pub payment_id: Option<PaymentId>,
    #[graphql(skip)]
    pub remittance_id: Option<RemittanceId>,
    /// What it is for.
    pub kind: DeductionKind,
    /// Who gets the money.
    pub payee: String,
    /// How it came.
    pub source: DeductionSource,
    /// The period of service whose pay it came from.
    pub period: Option<PayPeriod>,
    /// The pay date, or the day that it was recorded.
    pub taken_on: Date,
    /// How much. A void's is negative.
    pub amount: Cents,
}

record!(DeductionLineId);
guarded!(ReadPayments, own: [ProviderId], provider: provider_id);

/// Gives the lines their keys, and stores them.
pub(crate) async fn store(tx: &Tx, mut lines: Vec<DeductionLine>) -> Result<Vec<DeductionLine>> {
    for (id, line) in tx.reserve::<DeductionLine>(lines.len()).await?.into_iter().zip(&mut lines) {
        line.id = id;
    }
    tx.insert_all(&lines).await.map(|()| lines)
}

impl super::Deduction {
    pub(crate) fn line(
        &self,
        source: DeductionSource,
        taken_on: Date,
        amount: Cents,
    ) -> DeductionLine {
        DeductionLine {
            id: DeductionLineId::default(),
            organization_id: self.organization_id,
            deduction_id: self.id,
            provider_id: self.provider_id,
            payment_id: None,
            remittance_id: None,
            kind: self.kind,
            payee: self.payee.clone(),
            source,
            period: None,
            taken_on,
            amount,
        }
    }
}
