//! What an inter-county transfer does to each program's own records.

use almoner_casework::transfers::{
    self, CompleteTransferInput, Handover, SendTransferInput, Transfer,
};
use almoner_core::prelude::*;
use almoner_homecare::case_management::moving;
use almoner_registry::cases::{self, Case, CaseKind, Program, TerminateCaseInput};

struct Programs;

#[async_trait::async_trait]
impl Handover for Programs {
    async fn check(&self, tx: &Tx, case: &Case) -> Result<()> {
        match case.kind {
            CaseKind::HomeCare => almoner_homecare::transfers::require_authorized(tx, case).await,
            CaseKind::PublicAssistance => Ok(()),
        }
    }

    async fn hand_over(
        &self,
        tx: &Tx,
        cases: (&Case, &Case),
        programs: &[Program],
        starts_on: Date,
    ) -> Result<()> {
        match cases.0.kind {
            CaseKind::HomeCare => {
                almoner_homecare::transfers::hand_over(tx, cases, starts_on).await
            }
            CaseKind::PublicAssistance => {
                almoner_benefits::transfers::hand_over(tx, cases, programs, starts_on).await
            }
        }
    }
}

pub async fn send(tx: &Tx, input: SendTransferInput) -> Result<Transfer> {
    let transfer = transfers::send(tx, &Programs, input).await?;
    moving::use_approval(tx, &transfer).await?;
    Ok(transfer)
}

pub async fn complete(tx: &Tx, input: CompleteTransferInput) -> Result<Transfer> {
    moving::lock_providers(tx, input.transfer_id).await?;
    transfers::complete(tx, &Programs, input).await
}

pub async fn terminate_case(tx: &Tx, input: TerminateCaseInput) -> Result<Case> {
    tx.may(Permission::EnterDecisions)?;
    // Transfers take their turn before they lock a case, so this does too.
    transfers::take_turn(tx).await?;
    let case = cases::terminate(tx, input).await?;
    transfers::cancel_for_termination(tx, &case).await.map(|()| case)
}
