use almoner_core::prelude::*;

use super::claim_line::Column;
use super::{ClaimLine, ClaimLineInput, match_line};
use crate::profiles::{Profile, own_agency};
use crate::texas::field;
use crate::visits::{Visit, VisitStatus};

/// A line that an agency has billed or means to. Giving its reference again matches it anew.
#[derive(Clone, Debug, InputObject)]
pub struct RecordClaimLineInput {
    /// The agency's name for it, such as a claim number and line.
    pub reference: String,
    #[graphql(flatten)]
    pub line: ClaimLineInput,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordClaimLineInput {
    type Record = ClaimLine;

    async fn save(self, tx: &Tx) -> Result<Saved<ClaimLine>> {
        let agency = own_agency(tx, tx.may(Permission::MatchClaims)?, self.line.agency_id)
            .await?
            .id
            .organization();
        let mut problems = Problems::default();
        let reference = problems.text("reference", &self.reference);
        let found =
            problems.keep(match_line(tx.db(), tx.actor(), tx.policy().await?, self.line).await)?;
        let found = problems.finish_with(found)?;
        let same = unscoped::<ClaimLine>()
            .filter(Column::OrganizationId.eq(agency))
            .filter(Column::Reference.eq(&reference));
        let (known, days) = (same.one(tx.db()).await?, found.line.days());
        let line = ClaimLine {
            id: match &known {
                Some(known) => known.id,
                None => tx.next_id::<ClaimLine>().await?,
            },
            organization_id: agency,
            payer_id: found
                .member
                .as_ref()
                .and_then(|member| member.eligibility_on(days.first))
                .map(|span| span.payer_id),
            recipient_id: found.member.map(|member| member.id.person()),
            reference,
            medicaid_id: found.line.medicaid_id,
            starts_on: days.first,
            ends_on: days.last,
            hcpcs: found.line.hcpcs,
            modifiers: found.line.modifiers,
            units: found.line.units,
            code: found.code,
            visit_units: found.visit_units,
            visit_ids: Document(found.visit_ids),
            needs_adjustment: false,
        };
        tx.put("recordClaimLine", known.as_ref(), line).await
    }
}

/// Whether a claim made on an accepted visit no longer says what the visit does.
pub(crate) fn would_differ(before: &Visit, after: &Visit) -> bool {
    let claimed = |visit: &Visit| {
        let ids = visit
            .texas_record
            .as_ref()
            .map(|record| (record.npi_api().to_owned(), record.text(field::MEDICAID_ID)));
        let parties = (ids, visit.attendant_id);
        (
            parties,
            visit.service_date,
            visit.service.clone(),
            visit.units,
            visit.status == VisitStatus::Cancelled,
        )
    };
    before.accepted_version.is_some() && claimed(before) != claimed(after)
}

pub(crate) async fn flag_for_adjustment(tx: &Tx, visits: &[Visit]) -> Result<()> {
    let members: Vec<_> = visits.iter().map(|visit| visit.recipient_id).collect();
    let standing = unscoped::<ClaimLine>().filter(Column::NeedsAdjustment.eq(false));
    for line in tx.db().matching(standing, Column::RecipientId, &members).await? {
        if visits.iter().any(|visit| line.visit_ids.contains(&visit.id)) {
            tx.change("flagClaimLine", &line, ClaimLine { needs_adjustment: true, ..line.clone() })
                .await?;
        }
    }
    Ok(())
}
