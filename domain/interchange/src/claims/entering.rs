//! Claims that people enter, send again or give up.

use almoner_core::prelude::*;

use super::{
    Claim, ClaimFile, ClaimId, ClaimStatus, TradingPartner, TradingPartnerId, claim, holding,
};
use crate::x12::Encounter;

/// Those of claims that are made from visits begin so.
pub(super) const PREPARED_PREFIX: &str = "EVV";
const MOST_LINES: usize = 2000;

/// An encounter or a claim that no visit makes. Giving the number of one that the receiver does not have corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordEncounterInput {
    /// Who is to get it.
    pub trading_partner_id: TradingPartnerId,
    /// Your number for it, which no other claim of yours has. It may not begin with `EVV`.
    pub number: String,
    /// All that it says. One that fails a check is kept, and held.
    pub encounter: Encounter,
}

pub async fn record_encounter(tx: &Tx, input: RecordEncounterInput) -> Result<Claim> {
    let (partner, mut problems) =
        (TradingPartner::locked(tx, input.trading_partner_id).await?, Problems::default());
    let number = problems.text("number", &input.number).to_uppercase();
    if number.starts_with(PREPARED_PREFIX) {
        problems.invalid(
            "number",
            format!("numbers that begin with {PREPARED_PREFIX} are for claims made from visits"),
        );
    }
    if input.encounter.lines.len() > MOST_LINES {
        problems.add(
            ErrorCode::LimitExceeded,
            "encounter.lines",
            "no claim can have so many lines; split it",
        );
    }
    problems.finish()?;
    let same = unscoped::<Claim>()
        .filter(claim::Column::OrganizationId.eq(partner.organization_id))
        .filter(claim::Column::Number.eq(&number));
    let known = same.one(tx.db()).await?;
    match &known {
        Some(known)
            if known.partner_id == partner.id
                && known.status != ClaimStatus::Withdrawn
                && *known.encounter == input.encounter
                && !known.status.is_ours() =>
        {
            return Ok(known.clone());
        }
        Some(known)
            if known.partner_id != partner.id
                || !(known.status.is_ours() || known.status == ClaimStatus::Withdrawn) =>
        {
            return Err(refuse(
                ErrorCode::AlreadyExists,
                "number",
                format!(
                    "a claim with this number is {}; a replacement needs a number of its own",
                    known.status
                ),
            ));
        }
        _ => {}
    }
    let id = match &known {
        Some(known) => known.id,
        None => tx.next_id::<Claim>().await?,
    };
    let mut claim = Claim::new(&partner, id, number, input.encounter);
    holding::judge(tx, &partner, &mut claim).await?;
    Ok(tx.put("recordEncounter", known.as_ref(), claim).await?.record)
}

/// Locks the partner of a claim that the receiver does not have.
async fn ours(tx: &Tx, id: ClaimId) -> Result<(TradingPartner, Claim)> {
    let scope = tx.may(Permission::SubmitClaims)?;
    let partner =
        TradingPartner::locked(tx, scope.get::<Claim>(tx.db(), id, "claimId").await?.partner_id)
            .await?;
    let claim: Claim = scope.get(tx.db(), id, "claimId").await?;
    let file = unscoped::<ClaimFile>()
        .filter(ClaimFile::id_column().is_in(claim.file_id))
        .one(tx.db())
        .await?;
    let is_lost = claim.status == ClaimStatus::Sent
        && file.is_some_and(|file| file.answer_due_on < tx.today());
    match claim.status.is_ours() || is_lost {
        true => Ok((partner, claim)),
        false => Err(refuse(
            ErrorCode::InvalidTransition,
            "claimId",
            format!(
                "it is {}; only a draft, a held or a rejected claim, or one whose answer is overdue, can be changed",
                claim.status
            ),
        )),
    }
}

/// A claim that was rejected, or whose answer is overdue, and is to go again as it is.
#[derive(Clone, Debug, InputObject)]
pub struct ResendClaimInput {
    /// The claim.
    pub claim_id: ClaimId,
}

pub async fn resend(tx: &Tx, input: ResendClaimInput) -> Result<Claim> {
    let (partner, before) = ours(tx, input.claim_id).await?;
    let mut after = before.clone();
    holding::judge(tx, &partner, &mut after).await?;
    tx.change("resendClaim", &before, after).await
}

/// A claim that was entered by hand, and is not to be sent.
#[derive(Clone, Debug, InputObject)]
pub struct WithdrawClaimInput {
    /// The claim.
    pub claim_id: ClaimId,
}

pub async fn withdraw(tx: &Tx, input: WithdrawClaimInput) -> Result<Claim> {
    let (_, before) = ours(tx, input.claim_id).await?;
    if before.month.is_some() {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "claimId",
            "it was made from visits; cancel or correct them, and prepare claims again",
        ));
    }
    tx.change("withdrawClaim", &before, Claim { status: ClaimStatus::Withdrawn, ..before.clone() })
        .await
}
