//! An approval takes effect in the transaction that settles it.

use almoner_casework::approvals::{self, Approval, DecideApprovalInput, WithdrawApprovalInput};
use almoner_core::prelude::*;

pub async fn decide(tx: &Tx, input: DecideApprovalInput) -> Result<Approval> {
    settled(tx, approvals::decide(tx, input).await?).await
}

pub async fn withdraw(tx: &Tx, input: WithdrawApprovalInput) -> Result<Approval> {
    settled(tx, approvals::withdraw(tx, input).await?).await
}

async fn settled(tx: &Tx, approval: Approval) -> Result<Approval> {
    // A site checks the duties of the first of two approvers too.
    Box::pin(almoner_benefits::support::authorizing::settle(tx, &approval)).await?;
    if !approval.is_waiting() {
        Box::pin(almoner_homecare::case_management::settle(tx, &approval)).await?;
        almoner_homecare::pay_items::settle(tx, &approval).await?;
        Box::pin(almoner_benefits::determinations::settle(tx, &approval)).await?;
        Box::pin(almoner_benefits::issuances::replacing::settle(tx, &approval)).await?;
        Box::pin(almoner_benefits::auxiliary::settle(tx, &approval)).await?;
    }
    Ok(approval)
}
