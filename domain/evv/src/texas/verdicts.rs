//! The aggregator's answers. No public document gives their layout, so they are entered.

use almoner_core::prelude::*;

use super::transmission::{self, Column};
use super::{Submission, Transmission, field};
use crate::profiles::{Agency, Fits, Profile};
use crate::visits::{Visit, VisitId};

const MOST_EDITS: usize = 250;

/// The aggregator's verdict on the version of a visit that awaits one.
#[derive(Clone, Debug, InputObject)]
pub struct RecordVerdictInput {
    /// The visit.
    pub visit_id: VisitId,
    /// The `EVV_FILEEXPORTID` that it was sent under. It keeps an old verdict off a later version.
    pub file_export_id: Option<String>,
    /// The edits that rejected it. Empty if it was accepted.
    pub edits: Vec<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordVerdictInput {
    type Record = Visit;

    async fn save(self, tx: &Tx) -> Result<Saved<Visit>> {
        let scope = tx.may(Permission::ExchangeVisits)?;
        let seen: Visit = scope.get(tx.db(), self.visit_id, "visitId").await?;
        if !scope.covers(seen.organization_id) {
            return Err(Error::Forbidden(Permission::ExchangeVisits));
        }
        tx.lock::<Agency>(seen.agency_id().as_slice()).await?;
        let (before, mut problems) =
            (scope.get::<Visit>(tx.db(), self.visit_id, "visitId").await?, Problems::default());
        if self.edits.len() > MOST_EDITS {
            problems.invalid("edits", format!("give at most {MOST_EDITS}"));
        }
        let edits: Vec<_> =
            self.edits.iter().map(|edit| problems.up_to("edits", edit, 20)).collect();
        problems.finish()?;

        let all = unscoped::<Transmission>()
            .filter(Column::VisitId.eq(before.id))
            .order_by_desc(Column::Id)
            .all(tx.db())
            .await?;
        let is_it = |sent: &Transmission| {
            self.file_export_id
                .as_ref()
                .is_none_or(|id| id == sent.record.get(field::FILE_EXPORT_ID))
        };
        let unsent = || {
            refuse(
                ErrorCode::InvalidTransition,
                "visitId",
                "it has not been exported, or not under that file export ID",
            )
        };
        let mut sent = all.into_iter().find(is_it).ok_or_else(unsent)?;
        match sent.status {
            Submission::Exported => {}
            _ if *sent.edits == edits => {
                return Ok(Saved { record: before, outcome: Outcome::Unchanged });
            }
            _ => {
                return Err(refuse(
                    ErrorCode::Conflict,
                    "edits",
                    "that export already has a different verdict",
                ));
            }
        }
        let mut visit = before.clone();
        sent.decide(&mut visit, edits);
        transmission::save(tx, vec![sent]).await?;
        Ok(Saved {
            record: tx.change("recordVerdict", &before, visit).await?,
            outcome: Outcome::Added,
        })
    }
}
