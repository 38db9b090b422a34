//! A program that goes to another county.

use almoner_casework::applications::Channel;

use super::standing::{self, Extent};
use super::{BenefitProgram, ProgramApplication, ProgramStanding};
use crate::determinations::{
    self, AidReason, Determination, DeterminationStatus, HouseholdFile, RunReason,
};
use crate::issuances::{self, Immediacy, IssuanceKind, IssuanceStatus};
use crate::prelude::*;

/// The determinations in force go too, so the new county pays its first month without a new run. Both cases are locked.
pub(crate) async fn move_program(
    tx: &Tx,
    (from, to): (&Case, &Case),
    program: Program,
    month: Month,
) -> Result<()> {
    let Some(old) = BenefitProgram::on_case(tx.db(), from.id, program).await? else {
        return Ok(());
    };
    let file = HouseholdFile::load(tx, from.clone(), old).await?;
    let (old, mut later) = (
        &file.program,
        file.issuances.iter().filter(|it| it.kind == IssuanceKind::Regular && it.month >= month),
    );
    if old.paid_through >= Some(month)
        || later.clone().any(|it| it.status == IssuanceStatus::Issued)
    {
        return Err(refuse(
            ErrorCode::BenefitOverlap,
            "",
            format!(
                "the sending county has issued {program} for {month} or later; agree a later handover"
            ),
        ));
    }
    if file.status(month) != Some(AidStatus::Active) {
        return Err(refuse(
            ErrorCode::BenefitGap,
            "",
            format!(
                "{program} is not active in the sending county in {month}; decide it there first"
            ),
        ));
    }
    while let Some(waiting) = later.find(|it| it.status == IssuanceStatus::Ready) {
        issuances::cancel(tx, waiting, "Another county has taken the case.").await?;
        determinations::record_allotment(tx, &file, waiting.month, Cents::ZERO).await?;
    }
    standing::write(
        tx,
        vec![ProgramStanding::new(
            tx,
            old,
            month,
            (AidStatus::Discontinued, Some(AidReason::Transferred)),
        )],
        Extent::Onward,
    )
    .await?;
    tx.change("handOverAid", old, BenefitProgram { closes_in: Some(month), ..old.clone() }).await?;

    let known = BenefitProgram::on_case(tx.db(), to.id, program).await?;
    let mut new = match known.clone() {
        Some(known) => known,
        None => BenefitProgram::new(tx, to, program).await?,
    };
    let since = old.eligible_since(month).unwrap_or(month).first_day();
    new.take(
        ProgramApplication::new(since, Channel::OtherCounty, since, since),
        file.applicant(month)?,
    );
    let before = Some(month.plus(-1));
    let new = BenefitProgram {
        roles: old.roles.clone(),
        method: old.method,
        certified_through: old.certified_through,
        closes_in: old.closes_in,
        paid_through: before,
        authorized_through: before,
        ..new
    };
    let new = tx.put("handOverAid", known.as_ref(), new).await?.record;
    for (index, was) in
        file.standings.iter().filter(|it| it.days().last >= month.first_day()).enumerate()
    {
        let moved = ProgramStanding {
            aid_code: was.aid_code.clone(),
            ..ProgramStanding::new(
                tx,
                &new,
                was.starts_on.month().max(month),
                (was.status, was.reason),
            )
        };
        standing::write(
            tx,
            vec![moved],
            if index == 0 { Extent::Onward } else { Extent::UntilNext },
        )
        .await?;
    }
    let coming = file.determinations.iter().filter(|it| {
        it.status == DeterminationStatus::Accepted
            && it.kind == IssuanceKind::Regular
            && it.month > month
    });
    for (it, month) in file
        .in_force(month)
        .map(|it| (it, month))
        .into_iter()
        .chain(coming.map(|it| (it, it.month)))
    {
        copy(tx, (to, &new), it, month).await?;
    }
    Ok(())
}

async fn copy(
    tx: &Tx,
    (case, program): (&Case, &BenefitProgram),
    it: &Determination,
    month: Month,
) -> Result<()> {
    let mut new = Determination {
        id: tx.next_id::<Determination>().await?,
        organization_id: case.organization_id,
        county_id: case.county_id,
        case_id: case.id,
        benefit_program_id: program.id,
        month,
        run_reason: RunReason::Transfer,
        is_correction: false,
        previous: Cents::ZERO,
        authorized: it.amount_for(month),
        overissuance: Cents::ZERO,
        immediacy: Immediacy::Routine,
        recovery_account_id: None,
        approval_id: None,
        notice_id: None,
        related_case_ids: Document::default(),
        accepted_on: Some(tx.today()),
        ..it.clone()
    };
    if month != it.month {
        (new.decision.amount, new.computed.amount) =
            (it.decision.ongoing_amount, it.computed.ongoing_amount);
    }
    let (new, file) = (
        add(tx, "handOverAid", new).await?,
        HouseholdFile::load(tx, case.clone(), program.clone()).await?,
    );
    issuances::authorize(tx, &file, &new, month).await?;
    determinations::record_allotment(tx, &file, month, new.computed.amount).await
}
