use almoner_casework::notices::{
    self, FragmentChoice, IssueNoticeInput, NoticeAction, NoticeTimeliness,
};
use almoner_registry::cases::program_person;

use super::policy::{BENEFIT_REDUCTION_LEAST, BENEFIT_REDUCTION_SHARE};
use super::{
    Investigation, RecoveryAccount, RecoveryAccountId, RecoveryCause, RecoveryEntry,
    RecoveryEntryKind, RecoveryStatus as Status, entry,
};
use crate::prelude::*;
use crate::programs::{BenefitProgram, BenefitProgramId};

const ADULT_AGE: u32 = 18;

/// An account for a program's overissuances. Accepting each month's determination adds it.
#[derive(Clone, Debug, InputObject)]
pub struct OpenRecoveryAccountInput {
    /// The program.
    pub benefit_program_id: BenefitProgramId,
    /// Whose error it was.
    pub cause: RecoveryCause,
    /// When it was found. Today by default.
    pub discovered_on: Option<Date>,
    /// Who owes it. By default everyone of 18 or over who has been in the program.
    pub responsible_ids: Option<Vec<PersonId>>,
    /// Whether a quality control review found it.
    #[graphql(default)]
    pub is_quality_control_finding: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A change to an account. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct ChangeRecoveryAccountInput {
    /// The account.
    pub recovery_account_id: RecoveryAccountId,
    /// `PENDING_AGREEMENT` sends its notice. `TERMINATED` and `VOID` give up its balance, and need
    /// `ISSUE_BENEFITS`.
    pub status: Option<Status>,
    /// Whose error it was. A change after its notice sends another.
    pub cause: Option<RecoveryCause>,
    /// Who owes it.
    pub responsible_ids: Option<Vec<PersonId>>,
    /// Whether a quality control review found it.
    pub is_quality_control_finding: Option<bool>,
    /// Where any investigation stands.
    pub investigation: Option<Investigation>,
}

/// Money that a household has handed back for CalFresh or CAPI.
#[derive(Clone, Debug, InputObject)]
pub struct RepayOverissuanceInput {
    /// The account.
    pub recovery_account_id: RecoveryAccountId,
    /// How much, up to its balance.
    pub amount: Cents,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

async fn responsible(
    tx: &Tx,
    case: &Case,
    program: Program,
    named: Option<Vec<PersonId>>,
) -> Result<Document<Vec<PersonId>>> {
    let members = current::<ProgramPerson>()
        .filter(program_person::Column::CaseId.eq(case.id))
        .filter(program_person::Column::Program.eq(program));
    let members =
        members.filter(program_person::Column::Status.ne(AidStatus::Denied)).all(tx.db()).await?;
    let people = tx
        .db()
        .matching(
            unscoped::<Person>(),
            Person::id_column(),
            &members.iter().map(|it| it.person_id).collect::<Vec<_>>(),
        )
        .await?;
    let adults: Vec<_> = people
        .iter()
        .filter(|it| tx.today().age_since(it.born_on()) >= ADULT_AGE)
        .map(Record::id)
        .collect();
    match named {
        Some(named) if named.is_empty() || !named.iter().all(|id| adults.contains(id)) => {
            Err(not_found("responsibleIds", "adult in the program"))
        }
        named => Ok(Document::set(named.unwrap_or(adults))),
    }
}

pub async fn open(tx: &Tx, input: OpenRecoveryAccountInput) -> Result<RecoveryAccount> {
    let ((case, program), mut problems) =
        (BenefitProgram::to_edit(tx, input.benefit_program_id).await?, Problems::default());
    let discovered_on = day_so_far(&mut problems, "discoveredOn", input.discovered_on, tx.today());
    let responsible_ids =
        problems.keep(responsible(tx, &case, program.program, input.responsible_ids).await)?;
    let responsible_ids = problems.finish_with(responsible_ids)?;
    let new =
        RecoveryAccount::new(tx, &case, program.program, (input.cause, discovered_on)).await?;
    add(
        tx,
        "openRecoveryAccount",
        RecoveryAccount {
            responsible_ids,
            is_quality_control_finding: input.is_quality_control_finding,
            ..new
        },
    )
    .await
}

pub async fn change(tx: &Tx, input: ChangeRecoveryAccountInput) -> Result<RecoveryAccount> {
    use Status::*;
    let permission =
        if tx.may(Permission::IssueBenefits).is_ok() || input.status >= Some(Terminated) {
            Permission::IssueBenefits
        } else {
            Permission::EditBenefits
        };
    let (case, before) = work_on::<RecoveryAccount>(
        tx,
        permission,
        (input.recovery_account_id, "recoveryAccountId"),
        |it| it.case_id,
    )
    .await?;
    before
        .responsible_ids
        .iter()
        .try_for_each(|id| almoner_payments::refuse_own(tx, *id, "recoveryAccountId"))?;
    let status = input.status.unwrap_or(before.status);
    let is_allowed = match (before.status, status) {
        (Void, _) => false,
        (from, to) if from == to => true,
        (Pending, PendingAgreement) => before.balance.is_positive(),
        (_, Void)
        | (PendingAgreement | Suspended, Active)
        | (PendingAgreement | Active, Suspended)
        | (PendingAgreement | Active | Suspended, Terminated) => true,
        _ => false,
    };
    if !is_allowed {
        return Err(wrong_status(
            "status",
            before.status,
            &format!("made {status}, or has nothing to collect"),
        ));
    }
    let mut after = RecoveryAccount {
        cause: input.cause.unwrap_or(before.cause),
        is_quality_control_finding: input
            .is_quality_control_finding
            .unwrap_or(before.is_quality_control_finding),
        investigation: input.investigation.unwrap_or(before.investigation),
        ..before.clone()
    };
    if input.responsible_ids.is_some() {
        after.responsible_ids =
            responsible(tx, &case, before.program, input.responsible_ids).await?;
    }
    let mut after = tx.change("changeRecoveryAccount", &before, after).await?;
    if status == Void && collected(tx.db(), &before).await?.is_positive() {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "status",
            "part of it has been collected; terminate it, and correct its months to pay that back",
        ));
    }
    let is_recast = after.cause != before.cause && (PendingAgreement..=Suspended).contains(&status);
    if is_recast || (before.status, status) == (Pending, PendingAgreement) {
        after = send_notice(tx, &case, &after).await?;
    }
    if status >= Terminated {
        after = close(tx, &after).await?;
    }
    tx.change("changeRecoveryAccount", &after, RecoveryAccount { status, ..after.clone() }).await
}

async fn entries(db: &Connection, account: &RecoveryAccount) -> Result<Vec<RecoveryEntry>> {
    Ok(unscoped::<RecoveryEntry>()
        .filter(entry::Column::RecoveryAccountId.eq(account.id))
        .order_by_asc(entry::Column::Id)
        .all(db)
        .await?)
}

pub(crate) async fn collected(db: &Connection, account: &RecoveryAccount) -> Result<Cents> {
    let is_collected = |it: &&RecoveryEntry| {
        matches!(it.kind, RecoveryEntryKind::BenefitReduction | RecoveryEntryKind::Repayment)
    };
    Ok(Cents::ZERO
        - entries(db, account).await?.iter().filter(is_collected).map(|it| it.amount).sum())
}

/// Gives up the balance.
pub(super) async fn close(tx: &Tx, account: &RecoveryAccount) -> Result<RecoveryAccount> {
    account
        .post(tx, account.entry(tx, RecoveryEntryKind::WriteOff, Cents::ZERO - account.balance))
        .await
}

/// Nothing is kept back until a month that this is in time for, so it is refused if it cannot be addressed.
pub(crate) fn send_notice<'a>(
    tx: &'a Tx,
    case: &'a Case,
    before: &'a RecoveryAccount,
) -> BoxFuture<'a, Result<RecoveryAccount>> {
    Box::pin(async move {
        let (policy, today, cause) = (tx.policy().await?, tx.today(), before.cause.to_string());
        let starts_on =
            NoticeTimeliness::of(policy, before.program, today, today)?.earliest_effective_on;
        let line = |it: &RecoveryEntry| {
            Some(format!(
                "{}: ${} − ${} = ${}",
                it.month?.first_day().0.format("%m/%Y"),
                it.paid?,
                it.correct?,
                it.amount
            ))
        };
        let months: Vec<_> = entries(tx.db(), before).await?.iter().filter_map(line).collect();
        let mut owed = FragmentChoice::of("AID_OWED", Vec::new())
            .with("balance", before.balance)
            .with("months", months.join("\n"));
        if before.program == Program::Cf {
            owed = owed
                .with("share", policy.entry(&BENEFIT_REDUCTION_SHARE, &cause, today)?.value)
                .with("least", policy.entry(&BENEFIT_REDUCTION_LEAST, &cause, today)?.value);
        }
        let reason = FragmentChoice::of("AID_REASON", Vec::new())
            .with(if before.support_payment_id.is_some() { "ADVANCE" } else { &cause }, "yes");
        let rule = match before.program {
            Program::Cf | Program::Dcf => "7 CFR 273.18",
            Program::Cp => "MPP 49-055",
            _ => "MPP 42-751",
        };
        let input = IssueNoticeInput {
            regulations: vec![rule.to_owned()],
            person_id: before.support_payment_id.map(|_| before.person_id),
            ..IssueNoticeInput::of(
                case,
                before.program,
                (NoticeAction::Reduction, starts_on),
                vec![owed, reason],
            )
        };
        let notice = notices::issue_for(tx, case, before.id.reference(), input).await?;
        let after = RecoveryAccount {
            status: Status::PendingAgreement,
            notice_id: Some(notice.id),
            collects_from: Some(starts_on.month()),
            ..before.clone()
        };
        tx.change("noticeRecoveryAccount", before, after).await
    })
}

pub async fn repay(tx: &Tx, input: RepayOverissuanceInput) -> Result<RecoveryAccount> {
    let (_, account) = work_on::<RecoveryAccount>(
        tx,
        Permission::IssueBenefits,
        (input.recovery_account_id, "recoveryAccountId"),
        |it| it.case_id,
    )
    .await?;
    if account.support_payment_id.is_some() {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "recoveryAccountId",
            "a site's payment clerk takes this, with takeRepayment",
        ));
    }
    take(tx, &account, input.amount, None).await
}

pub(crate) async fn take(
    tx: &Tx,
    account: &RecoveryAccount,
    amount: Cents,
    source: Option<Reference>,
) -> Result<RecoveryAccount> {
    account
        .responsible_ids
        .iter()
        .try_for_each(|id| almoner_payments::refuse_own(tx, *id, "recoveryAccountId"))?;
    if !(Cents(1)..=account.balance).contains(&amount) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "amount",
            format!(
                "give an amount above zero, and no more than the {} that is owed",
                account.balance
            ),
        ));
    }
    account
        .post(
            tx,
            RecoveryEntry {
                source,
                ..account.entry(tx, RecoveryEntryKind::Repayment, Cents::ZERO - amount)
            },
        )
        .await
}
