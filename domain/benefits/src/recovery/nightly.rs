//! What the passing of days does to an account.

use almoner_casework::journal::{self, JournalEvent};
use almoner_registry::cases::program_person;

use super::rules::Claim;
use super::{RecoveryAccount, RecoveryStatus as Status, close, send_notice};
use crate::determinations::{Determination, determination};
use crate::prelude::*;

/// A pending account that has gone quiet is discharged or noticed, and a noticed one starts to collect.
/// Disaster CalFresh is only ever discharged by this.
pub(crate) async fn advance(tx: &Tx, case: &Case, before: RecoveryAccount) -> Result<()> {
    let (county, is_automatic) =
        (County::of(tx, case.county_id).await?, before.program != Program::Dcf);
    if before.status == Status::PendingAgreement
        && is_automatic
        && before.collects_from <= Some(crate::issuances::horizon(&county)?)
    {
        return tx
            .change(
                "activateRecoveryAccount",
                &before,
                RecoveryAccount { status: Status::Active, ..before.clone() },
            )
            .await
            .map(drop);
    }
    let Some(last_overissuance_on) =
        before.last_overissuance_on.filter(|_| before.status == Status::Pending)
    else {
        return Ok(());
    };
    let determinations = unscoped::<Determination>()
        .filter(determination::Column::CaseId.eq(case.id))
        .filter(determination::Column::Program.eq(before.program));
    if determinations.all(tx.db()).await?.iter().any(Determination::is_waiting) {
        return Ok(());
    }
    let members = current::<ProgramPerson>()
        .filter(program_person::Column::CaseId.eq(case.id))
        .filter(program_person::Column::Program.eq(before.program))
        .all(tx.db())
        .await?;
    let claim = Claim {
        cause: before.cause,
        original_balance: before.original_balance,
        last_overissuance_on,
        is_quality_control_finding: before.is_quality_control_finding,
        investigation: before.investigation,
        was_aided_at_discovery: members.iter().any(|it| {
            matches!(it.status, AidStatus::Active | AidStatus::Ineligible)
                && it.days().contains(before.discovered_on)
        }),
    };
    let is_food = matches!(before.program, Program::Cf | Program::Dcf);
    if let Some(reason) = claim.discharge(&county.policy, county.today)?.filter(|_| is_food) {
        let text = format!(
            "A claim of {} for {} is discharged: {reason}",
            before.balance,
            before.program.name()
        );
        journal::record_event(tx, (&county, case), JournalEvent::RecoveryDischarged, text, None)
            .await?;
        let closed = close(tx, &before).await?;
        tx.change(
            "dischargeRecoveryAccount",
            &closed,
            RecoveryAccount {
                status: Status::Discharged,
                discharge_reason: Some(reason),
                ..closed.clone()
            },
        )
        .await?;
    } else if is_automatic
        && claim.is_quiet(&county.policy, county.today)?
        && before.balance.is_positive()
    {
        send_notice(tx, case, &before).await?;
    }
    Ok(())
}
