use almoner_casework::approvals::{self, Approval, ApprovalStatus, ApprovalSubject};

use super::{
    Determination, DeterminationId, DeterminationStatus as Status, HouseholdFile, effects, notices,
    running,
};
use crate::issuances::policy::AUTHORIZATION_THRESHOLD;
use crate::issuances::{Immediacy, IssuanceKind, IssuanceMethod};
use crate::prelude::*;
use crate::programs::RoleKind;
use crate::recovery::{self, RecoveryAccountId};

/// A determination to carry out. Accepting it again changes nothing.
#[derive(Clone, Debug, InputObject)]
pub struct AcceptDeterminationInput {
    /// The determination.
    pub determination_id: DeterminationId,
    /// The account that takes its overissuance, if it has one.
    pub recovery_account_id: Option<RecoveryAccountId>,
    /// `ROUTINE` waits for the nightly run, and `RUSH` is issued at once. By default disaster and
    /// expedited benefits are rushed.
    pub immediacy: Option<Immediacy>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A determination that is not to be carried out.
#[derive(Clone, Debug, InputObject)]
pub struct RejectDeterminationInput {
    /// The determination.
    pub determination_id: DeterminationId,
    /// Why.
    pub reason: String,
}

pub(super) fn changed() -> Error {
    refuse(
        ErrorCode::FactsChanged,
        "determinationId",
        "the facts, the rules or the month's payments have changed since this was run; run it again",
    )
}

fn require_unchanged(tx: &Tx, file: &HouseholdFile, it: &Determination) -> Result<()> {
    if !file.status(it.month).is_some_and(AidStatus::is_open) {
        return Err(changed());
    }
    let again = running::draft(tx, file, it.request.0.clone())?;
    let is_same =
        (&again.computed, &again.budget, &again.explanation, again.is_correction, again.person_id)
            == (&it.computed, &it.budget, &it.explanation, it.is_correction, it.person_id);
    let again = running::figured(file, Determination { decision: it.decision.clone(), ..again })?;
    match is_same
        && (again.previous, again.authorized, again.status)
            == (it.previous, it.authorized, Status::NotAccepted)
    {
        true => require_no_later_overlap(file, it),
        false => Err(changed()),
    }
}

fn refuse_own(tx: &Tx, file: &HouseholdFile, it: &Determination, field: &str) -> Result<()> {
    let payee = file.program.holder(RoleKind::Payee, Days::new(tx.today(), None));
    let mut people = it.decision.people.iter().map(|it| it.person_id).chain(payee);
    people.try_for_each(|person| almoner_payments::refuse_own(tx, person, field))
}

/// An approval stays in force, so it must not run on into months that another case pays.
fn require_no_later_overlap(file: &HouseholdFile, it: &Determination) -> Result<()> {
    let later = Days::new(it.month.plus(1).first_day(), None);
    let overlaps = |person| {
        let own = file.programs.of(person).iter().filter(|on| {
            (on.case_id, on.program) == (it.case_id, it.program) && on.status.is_open()
        });
        own.filter_map(|on| on.days().overlap(later))
            .any(|days| file.is_aided_elsewhere(person, it.program, days))
    };
    match !it.is_correction
        && it.kind == IssuanceKind::Regular
        && it.decision.members().any(overlaps)
    {
        true => Err(refuse(
            ErrorCode::BenefitOverlap,
            "determinationId",
            "someone is active on another case from a later month; first close them here from that month",
        )),
        false => Ok(()),
    }
}

pub(super) fn needs_approval(file: &HouseholdFile, it: &Determination) -> Result<bool> {
    if it.kind.is_disaster() && !it.is_by_hand() {
        return Ok(false);
    }
    let find =
        |key: String| file.county.policy.find(&AUTHORIZATION_THRESHOLD, &key, file.county.today);
    let threshold =
        find(format!("{} {}", file.county.code, it.program))?.or(find(it.program.to_string())?);
    let ongoing = if it.is_correction || it.kind.is_disaster() {
        Cents::ZERO
    } else {
        it.decision.ongoing_amount
    };
    Ok(threshold.is_some_and(|limit| it.authorized.max(ongoing) > limit.value))
}

pub async fn accept(tx: &Tx, input: AcceptDeterminationInput) -> Result<Determination> {
    let (file, before) = running::to_edit(tx, input.determination_id).await?;
    match before.status {
        Status::NotAccepted => require_unchanged(tx, &file, &before)?,
        Status::Accepted | Status::PendingAuthorization => return Ok(before),
        Status::PendingVerification => {
            return Err(refuse(
                ErrorCode::VerificationPending,
                "determinationId",
                "something is not verified yet; record its proof, and run it again",
            ));
        }
        status => return Err(wrong_status("determinationId", status, "accepted")),
    }
    refuse_own(tx, &file, &before, "determinationId")?;
    let (immediacy, mut problems) =
        (input.immediacy.unwrap_or(before.immediacy), Problems::default());
    if immediacy == Immediacy::Manual || before.kind.is_disaster() && immediacy != Immediacy::Rush {
        problems.invalid("immediacy", "give ROUTINE or RUSH; disaster benefits are always rushed");
    } else if immediacy == Immediacy::Rush
        && file.program.method == Some(IssuanceMethod::DirectDeposit)
    {
        problems.add(ErrorCode::RushNotAllowed, "immediacy", "a direct deposit cannot be rushed");
    }
    let mut after = Determination {
        immediacy,
        recovery_account_id: input
            .recovery_account_id
            .filter(|_| before.overissuance.is_positive()),
        ..before.clone()
    };
    problems.keep(recovery::account_for(tx.db(), &after).await)?;
    problems.keep(notices::require_timely(&file, &after))?;
    problems.finish()?;
    if !needs_approval(&file, &after)? {
        return effects::carry_out(tx, &file, &before, after).await;
    }
    let request = approvals::Request {
        subject: ApprovalSubject::Determination,
        organization_id: after.organization_id,
        requesting_id: after.organization_id,
        record: Some(after.id.reference()),
        case_id: Some(after.case_id),
        summary: format!(
            "Authorize {} of {} for {}.",
            after.authorized,
            after.program.name(),
            after.month
        ),
        amount: Some(after.authorized),
    };
    (after.status, after.approval_id) =
        (Status::PendingAuthorization, Some(approvals::open(tx, request).await?.id));
    tx.change("acceptDetermination", &before, after).await
}

/// Follows an approval that has been settled, if it is a determination's.
pub async fn settle(tx: &Tx, approval: &Approval) -> Result<()> {
    let Some(id) = approval.record.as_ref().and_then(Reference::key::<DeterminationId>) else {
        return Ok(());
    };
    let before: Determination = read(tx.db(), id).await?;
    lock_case(tx, before.case_id).await?;
    if approval.status != ApprovalStatus::Approved {
        return tx
            .change(
                "rejectDetermination",
                &before,
                Determination { status: Status::Rejected, ..before.clone() },
            )
            .await
            .map(drop);
    }
    if tx.actor().user_id().is_some_and(|user| before.authors.contains(&user)) {
        return Err(refuse(
            ErrorCode::SelfApproval,
            "approvalId",
            "you ran or overrode this; someone else must approve it",
        ));
    }
    tx.take_turn(TURN).await?;
    let file = HouseholdFile::locked(tx, before.case_id, before.benefit_program_id).await?;
    refuse_own(tx, &file, &before, "approvalId")?;
    require_unchanged(tx, &file, &before)?;
    effects::carry_out(tx, &file, &before, before.clone()).await.map(drop)
}

pub async fn reject(tx: &Tx, input: RejectDeterminationInput) -> Result<Determination> {
    let (_, before) = work_on::<Determination>(
        tx,
        Permission::EditBenefits,
        (input.determination_id, "determinationId"),
        |it| it.case_id,
    )
    .await?;
    let mut problems = Problems::default();
    let reason = problems.note("reason", &input.reason);
    problems.finish()?;
    if !matches!(before.status, Status::NotAccepted | Status::PendingVerification) {
        return Err(wrong_status("determinationId", before.status, "rejected"));
    }
    let after = Determination { status: Status::Rejected, ..before };
    tx.save(&after).await?;
    tx.log(tx.event("rejectDetermination").about(&after).noting(reason));
    Ok(after)
}
