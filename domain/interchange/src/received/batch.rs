use almoner_core::exports::ExportId;
use almoner_core::prelude::*;

use super::Rejection;
use crate::accounts::{PartnerAccount, PartnerAccountId};

code_enum! {
    /// A kind of record that partners exchange.
    #[graphql(name = "PartnerFeed")]
    pub enum Feed {
        /// Attendants.
        Employees,
        /// Members.
        Clients,
        /// Visits.
        Visits,
        /// California's schedules.
        Schedules,
    }
}

code_enum! {
    /// Where a request or file stands.
    #[graphql(name = "PartnerBatchStatus")]
    pub enum BatchStatus {
        /// Stored, with records still to apply.
        Queued,
        /// Each record has been accepted or rejected.
        Finished,
        /// Refused as a whole.
        Failed,
    }
}

pub use Model as PartnerBatch;

id!(PartnerBatchId, "PartnerBatch");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "partner_batches")]
#[graphql(name = "PartnerBatchFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PartnerBatchId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub account_id: PartnerAccountId,
    /// What it holds.
    pub feed: Feed,
    /// A request's UUID, or a file's name.
    pub name: String,
    #[graphql(skip)]
    pub checksum: String,
    /// Where it stands.
    pub status: BatchStatus,
    /// Why it failed as a whole.
    pub failure: Option<Document<Rejection>>,
    /// How many records it has.
    pub record_count: i32,
    /// How many have been accepted.
    pub accepted: i32,
    /// How many have been rejected.
    pub rejected: i32,
    #[graphql(skip)]
    pub response_id: Option<ExportId>,
    /// When it came.
    pub received_at: Instant,
}

record!(PartnerBatchId);
guarded!(ExchangeVisits, own: []);

impl PartnerBatch {
    pub(crate) async fn new(
        tx: &Tx,
        account: &PartnerAccount,
        feed: Feed,
        name: String,
        checksum: String,
    ) -> Result<Self> {
        Ok(Self {
            id: tx.next_id::<Self>().await?,
            organization_id: account.organization_id,
            account_id: account.id,
            feed,
            name,
            checksum,
            status: BatchStatus::Queued,
            failure: None,
            record_count: 0,
            accepted: 0,
            rejected: 0,
            response_id: None,
            received_at: tx.now(),
        })
    }

    pub(crate) fn fail(&mut self, failure: Rejection) {
        (self.status, self.failure) = (BatchStatus::Failed, Some(Document(failure)));
    }

    /// How many records have a verdict.
    pub(crate) fn judged(&self) -> i32 {
        self.accepted + self.rejected
    }

    pub(crate) async fn save(&self, tx: &Tx, action: &'static str) -> Result<()> {
        let note = format!(
            "{}: {} accepted and {} rejected of {}",
            self.name, self.accepted, self.rejected, self.record_count
        );
        tx.log(tx.event(action).about(self).noting(note));
        tx.save(self).await
    }
}
