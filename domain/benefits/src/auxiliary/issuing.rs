use almoner_casework::approvals::{Approval, ApprovalStatus};
use almoner_registry::cases::program_person;

use super::{AuxiliaryPayment, AuxiliaryPaymentId, AuxiliaryStatus};
use crate::issuances::{self, Immediacy, Issuance, IssuanceKind, IssuanceStatus, issuance};
use crate::prelude::*;
use crate::programs::BenefitProgram;

/// The nth business day of a month, or its last if it has fewer, and never before approval.
pub fn first_attempt_on(
    county: &County,
    month: Month,
    business_day: i32,
    approved_on: Date,
) -> Result<Date> {
    let nth = county.business_days_after(month.first_day().plus_days(-1), business_day as u16)?;
    Ok(nth.min(county.last_business_day(month)?).max(approved_on))
}

pub(super) async fn aided_days(db: &Connection, it: &AuxiliaryPayment) -> Result<Vec<Days>> {
    use program_person::Column;
    let active = current::<ProgramPerson>()
        .filter(Column::CaseId.eq(it.case_id))
        .filter(Column::Program.eq(it.program))
        .filter(Column::Status.eq(AidStatus::Active));
    Ok(active.all(db).await?.iter().map(Fact::days).collect())
}

pub(super) async fn issuances_of(db: &Connection, it: &AuxiliaryPayment) -> Result<Vec<Issuance>> {
    Ok(unscoped::<Issuance>()
        .filter(issuance::Column::CaseId.eq(it.case_id))
        .filter(issuance::Column::Program.eq(it.program))
        .all(db)
        .await?)
}

/// Authorizes each month whose day has come. A program that is decided elsewhere has no regular benefit here to wait for.
pub(crate) async fn issue_due(
    tx: &Tx,
    case: &Case,
    it: &AuxiliaryPayment,
) -> Result<AuxiliaryPayment> {
    let Some(approved_on) = it.approved_on.filter(|_| it.status == AuxiliaryStatus::Approved)
    else {
        return Ok(it.clone());
    };
    let (db, county, mut is_fully_authorized) =
        (tx.db(), County::of(tx, case.county_id).await?, true);
    let (aided, known, program) = (
        aided_days(db, it).await?,
        issuances_of(db, it).await?,
        BenefitProgram::on_case(db, case.id, it.program).await?,
    );
    for month in it.months().filter(|month| {
        !known.iter().any(|old| (old.auxiliary_payment_id, old.month) == (Some(it.id), *month))
    }) {
        let has_regular =
            program.as_ref().is_none_or(|program| program.paid_through >= Some(month))
                || known.iter().any(|old| {
                    (old.kind, old.status, old.month)
                        == (IssuanceKind::Regular, IssuanceStatus::Issued, month)
                });
        let has_come = match it.immediacy {
            Immediacy::Routine => {
                month <= county.today.month()
                    && first_attempt_on(&county, month, it.business_day, approved_on)?
                        <= county.today
            }
            _ => true,
        };
        if !has_come
            || it.waits_for_regular_benefit && !has_regular
            || !aided.iter().any(|days| days.overlaps(month.days()))
        {
            is_fully_authorized = false;
            continue;
        }
        let new = Issuance {
            auxiliary_payment_id: Some(it.id),
            once_key: Some(format!("{} {month}", it.id.reference())),
            immediacy: it.immediacy,
            aid_code: Some(it.aid_code.clone()),
            persons: it.federal_persons + it.non_federal_persons,
            federal_persons: it.federal_persons,
            ..Issuance::new(tx, case, (it.program, IssuanceKind::Auxiliary), month, it.amount)
        };
        issuances::store(tx, (&county, case), new).await?;
    }
    tx.change("issueAuxiliaryPayment", it, AuxiliaryPayment { is_fully_authorized, ..it.clone() })
        .await
}

/// Follows an approval that has been settled, if it is an auxiliary payment's.
pub async fn settle(tx: &Tx, approval: &Approval) -> Result<()> {
    let Some((id, case)) = approval
        .record
        .as_ref()
        .and_then(Reference::key::<AuxiliaryPaymentId>)
        .zip(approval.case_id)
    else {
        return Ok(());
    };
    let (case, before) = (lock_case(tx, case).await?, read::<AuxiliaryPayment>(tx.db(), id).await?);
    let (status, approved_on) = match approval.status {
        _ if before.status != AuxiliaryStatus::PendingApproval => return Ok(()),
        ApprovalStatus::Approved => (AuxiliaryStatus::Approved, Some(tx.today())),
        _ => (AuxiliaryStatus::Disapproved, None),
    };
    almoner_payments::refuse_own(tx, before.payee_id, "approvalId")?;
    let after = tx
        .change(
            "settleAuxiliaryPayment",
            &before,
            AuxiliaryPayment { status, approved_on, ..before.clone() },
        )
        .await?;
    issue_due(tx, &case, &after).await.map(drop)
}
