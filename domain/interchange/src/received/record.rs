use almoner_core::prelude::*;
use almoner_core::vault::Sealed;

use super::{Feed, PartnerBatch, PartnerBatchId, PartnerVisitState, Rejection};
use crate::accounts::PartnerAccountId;

code_enum! {
    /// What became of a record.
    #[graphql(name = "PartnerRecordStatus")]
    pub enum RecordStatus {
        /// It passed the field checks, and is still to be applied.
        Queued,
        /// It was applied.
        Accepted,
        /// It is older than the current version, which stays.
        History,
        /// It changed nothing.
        Rejected,
    }
}

pub use Model as PartnerRecord;

id!(PartnerRecordId, "PartnerRecord");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "partner_records")]
#[graphql(name = "PartnerRecordFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PartnerRecordId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub account_id: PartnerAccountId,
    #[graphql(skip)]
    pub batch_id: PartnerBatchId,
    #[graphql(skip)]
    pub feed: Feed,
    /// Its place in the request or file, from 1.
    pub position: i32,
    /// The visit's or schedule's key, or the person's name.
    pub label: String,
    /// Keyed, because a person's key is often an SSN. Set once it has used up its sequence number.
    #[graphql(skip)]
    #[serde(skip)]
    pub key_hash: Option<String>,
    #[graphql(skip)]
    pub sequence: Option<i64>,
    /// Exactly as it came.
    #[graphql(skip)]
    #[serde(skip)]
    pub sent: Sealed,
    /// What became of it.
    pub status: RecordStatus,
    /// Why it was rejected.
    pub rejection: Option<Document<Rejection>>,
    /// What was odd about it, and did not stop it.
    pub warnings: Document<Vec<String>>,
    /// Its visit as it stood just afterwards.
    pub visit_state: Option<Document<PartnerVisitState>>,
}

record!(PartnerRecordId);
guarded!(ExchangeVisits, own: []);

impl PartnerRecord {
    /// It has no key yet.
    pub(crate) fn new(
        tx: &Tx,
        batch: &PartnerBatch,
        position: i32,
        label: &str,
        sent: &str,
    ) -> Result<Self> {
        Ok(Self {
            id: PartnerRecordId::default(),
            organization_id: batch.organization_id,
            account_id: batch.account_id,
            batch_id: batch.id,
            feed: batch.feed,
            position,
            label: super::one_line(label, 100),
            key_hash: None,
            sequence: None,
            sent: tx.vault().seal(sent)?,
            status: RecordStatus::Queued,
            rejection: None,
            warnings: Document::default(),
            visit_state: None,
        })
    }

    pub(crate) fn decide(
        &mut self,
        batch: &mut PartnerBatch,
        verdict: super::Judged<RecordStatus>,
    ) {
        match verdict {
            Ok(status) => {
                self.status = status;
                batch.accepted += 1;
            }
            Err(rejection) => {
                (self.status, self.rejection) = (RecordStatus::Rejected, Some(Document(rejection)));
                batch.rejected += 1;
            }
        }
    }
}

pub(crate) async fn insert(tx: &Tx, mut records: Vec<PartnerRecord>) -> Result<()> {
    for (id, record) in
        tx.reserve::<PartnerRecord>(records.len()).await?.into_iter().zip(&mut records)
    {
        record.id = id;
    }
    tx.insert_all(&records).await
}

pub(crate) fn of_batch(batch: PartnerBatchId, status: RecordStatus) -> Select<Entity> {
    unscoped::<PartnerRecord>()
        .filter(Column::BatchId.eq(batch))
        .filter(Column::Status.eq(status))
        .order_by_asc(Column::Position)
}
