use almoner_core::prelude::*;

use super::{TexasFileId, TexasRecord, field};
use crate::billing::Quantity;
use crate::profiles::{EmployerId, PayerId, shared};
use crate::visits::{Visit, VisitId};

pub use Model as Transmission;

id!(TransmissionId, "Transmission");

code_enum! {
    /// What became of a version of a visit that went to the aggregator.
    pub enum Submission {
        /// It awaits a verdict. No later version is sent until there is one.
        Exported,
        /// It was accepted.
        Accepted,
        /// It was rejected. Any version that was accepted before still stands.
        Rejected,
    }
}

/// One sending of a visit, with its verdict. An imported row counts as one that was accepted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "transmissions")]
#[graphql(name = "Transmission")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TransmissionId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub payer_id: Option<PayerId>,
    #[graphql(skip)]
    pub employer_id: Option<EmployerId>,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub visit_id: VisitId,
    #[graphql(skip)]
    pub file_id: TexasFileId,
    /// Its line in the file.
    pub line: i32,
    /// The visit's version.
    pub version: i32,
    #[graphql(skip)]
    pub service_date: Date,
    /// The row as it was sent.
    #[graphql(skip)]
    #[serde(skip)]
    pub record: Document<TexasRecord>,
    #[graphql(skip)]
    pub is_manual: bool,
    #[graphql(skip)]
    pub is_billed: bool,
    /// What became of it.
    pub status: Submission,
    /// The edits that the aggregator gave for rejecting it.
    pub edits: Document<Vec<String>>,
    /// Whether it is the version that the aggregator holds: the last accepted, and no cancellation.
    pub stands: bool,
    /// When it was sent or loaded.
    pub sent_at: Instant,
}

record!(TransmissionId);
shared!(ReadVisits, own: [], recipient: recipient_id);

impl Transmission {
    /// Marks the visit as sent.
    pub(super) fn send(
        visit: &mut Visit,
        record: TexasRecord,
        (file_id, line): (TexasFileId, i32),
        sent_at: Instant,
    ) -> Self {
        (visit.submission, visit.sent_version) = (Some(Submission::Exported), Some(visit.version));
        Self {
            id: Default::default(),
            organization_id: visit.organization_id,
            payer_id: visit.payer_id,
            employer_id: visit.employer_id,
            recipient_id: visit.recipient_id,
            visit_id: visit.id,
            file_id,
            line,
            version: visit.version,
            service_date: visit.service_date,
            is_manual: record.uses(field::MANUAL),
            is_billed: record.quantity(field::BILL_HOURS) > Some(Quantity(0)),
            record: Document(record),
            status: Submission::Exported,
            edits: Document::default(),
            stands: false,
            sent_at,
        }
    }

    /// With no edits, the verdict is acceptance.
    pub(super) fn decide(&mut self, visit: &mut Visit, edits: Vec<String>) {
        self.status = if edits.is_empty() { Submission::Accepted } else { Submission::Rejected };
        (self.edits, visit.submission) = (Document(edits), Some(self.status));
        if self.status == Submission::Accepted {
            self.stands = self.record.get(field::INDICATOR) != field::CANCELLED;
            visit.accepted_version = Some(self.version);
        }
    }
}

/// Saves some in the order in which they were sent. An accepted one displaces those before it.
pub(super) async fn save(tx: &Tx, mut sent: Vec<Transmission>) -> Result<()> {
    let is_new = |sent: &Transmission| sent.id == TransmissionId::default();
    let ids = tx.reserve::<Transmission>(sent.iter().filter(|sent| is_new(sent)).count()).await?;
    sent.iter_mut().filter(|sent| is_new(sent)).zip(ids).for_each(|(sent, id)| sent.id = id);

    let accepted = sent.iter().filter(|sent| sent.status == Submission::Accepted);
    let latest: std::collections::HashMap<_, _> =
        accepted.map(|sent| (sent.visit_id, sent.id)).collect();
    // A first version has nothing to displace.
    let revised: Vec<_> = sent
        .iter()
        .filter(|sent| sent.record.get(field::INDICATOR) != field::NEW)
        .map(|sent| sent.visit_id)
        .collect();
    let standing = unscoped::<Transmission>().filter(Column::Stands.eq(true));
    let mut all = tx.db().matching(standing, Column::VisitId, &revised).await?;
    all.extend(sent);
    for sent in &mut all {
        sent.stands &= latest.get(&sent.visit_id).is_none_or(|latest| *latest == sent.id);
    }
    tx.save_all(&all).await
}
