//! A program's roles and payment, and reopening one that is closed.

use almoner_casework::applications;
use almoner_casework::journal::{self, JournalEvent};
use almoner_payments::bank_accounts::{
    self, AccountDetails, BankAccount, NewAccount, bank_account,
};
use almoner_registry::cases::program_person;
use almoner_registry::people::clients::Clients;
use async_graphql::MaybeUndefined;

use super::standing::{self, Extent};
use super::{BenefitProgram, BenefitProgramId, ProgramStanding, RoleKind};
use crate::abawd;
use crate::issuances::IssuanceMethod;
use crate::prelude::*;

const LONGEST_CERTIFICATION: i32 = 36;

code_enum! {
    /// Why a closure is undone.
    pub enum RescindReason {
        /// The household appealed.
        Appeal,
        /// It was a mistake.
        ErroneousAction,
        /// The county has taken it back.
        RescindedAction,
        /// A manager decided so.
        AdministrativeDecision,
    }
}

/// A change to a program. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct ChangeBenefitProgramInput {
    /// The program.
    pub benefit_program_id: BenefitProgramId,
    /// How it is paid. Food benefits go only by EBT. Null leaves it with no method.
    pub method: MaybeUndefined<IssuanceMethod>,
    /// Whether its payments are held.
    pub is_on_hold: Option<bool>,
    /// The last month of CalFresh's certification.
    pub certified_through: Option<Month>,
}

/// The holder of a role, from a day on.
#[derive(Clone, Debug, InputObject)]
pub struct AssignAdministrativeRoleInput {
    /// The program.
    pub benefit_program_id: BenefitProgramId,
    /// The role.
    pub kind: RoleKind,
    /// A client. Null leaves the role with nobody.
    pub person_id: Option<PersonId>,
    /// The first day.
    pub starts_on: Date,
}

/// A denial or discontinuance to undo. The program is pending again from the month in which it
/// closed.
#[derive(Clone, Debug, InputObject)]
pub struct RescindClosureInput {
    /// The program.
    pub benefit_program_id: BenefitProgramId,
    /// Why.
    pub reason: RescindReason,
}

/// An account for a client's cash benefits, in place of any that they have.
#[derive(Clone, InputObject)]
pub struct AddClientBankAccountInput {
    /// The program, whose payee holds the account.
    pub benefit_program_id: BenefitProgramId,
    #[graphql(flatten)]
    pub details: AccountDetails,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn change(tx: &Tx, input: ChangeBenefitProgramInput) -> Result<BenefitProgram> {
    let ((_, before), mut problems) =
        (BenefitProgram::to_edit(tx, input.benefit_program_id).await?, Problems::default());
    let mut after = BenefitProgram {
        is_on_hold: input.is_on_hold.unwrap_or(before.is_on_hold),
        certified_through: input.certified_through.or(before.certified_through),
        ..before.clone()
    };
    input.method.update_to(&mut after.method);
    if before.program != Program::Cp
        && after.method.is_some_and(|method| method != IssuanceMethod::Ebt)
    {
        problems.add(ErrorCode::MethodNotAllowed, "method", "food benefits go only by EBT");
    }
    let first = before
        .applications
        .last()
        .map(|it| it.aid_begins_on.month())
        .filter(|_| before.certified_through.is_some());
    if input.certified_through.is_some_and(|last| {
        !first.is_some_and(|first| (0..LONGEST_CERTIFICATION).contains(&last.since(first)))
    }) {
        problems.invalid("certifiedThrough", format!("CalFresh that has been approved is certified for 1 to {LONGEST_CERTIFICATION} months"));
    }
    problems.finish()?;
    tx.change("changeBenefitProgram", &before, after).await
}

pub async fn assign_role(tx: &Tx, input: AssignAdministrativeRoleInput) -> Result<BenefitProgram> {
    let (case, before) = BenefitProgram::to_edit(tx, input.benefit_program_id).await?;
    if let Some(id) = input.person_id {
        Clients::load(tx.db(), tx.may(Permission::EditBenefits)?, &[id])
            .await?
            .get(id, "personId")?;
        almoner_payments::refuse_own(tx, id, "personId")?;
        if input.kind == RoleKind::PrimaryApplicant {
            almoner_casework::cases::member(tx.db(), &case, id, "personId").await?;
        }
    }
    let mut after = before.clone();
    after.appoint(input.kind, input.person_id, input.starts_on);
    tx.change("assignAdministrativeRole", &before, after).await
}

pub async fn add_account(tx: &Tx, input: AddClientBankAccountInput) -> Result<BankAccount> {
    let scope = tx.may(Permission::EditPaySettings)?;
    let (case, program) = BenefitProgram::to_edit(tx, input.benefit_program_id).await?;
    let payee = program
        .holder(RoleKind::Payee, Days::new(tx.today(), None))
        .filter(|_| scope.covers(case.organization_id));
    let person_id = payee.ok_or_else(|| not_found("benefitProgramId", "program with a payee"))?;
    tx.lock::<Person>(&[person_id]).await?;
    let held = unscoped::<BankAccount>()
        .filter(bank_account::Column::PersonId.eq(person_id))
        .order_by_desc(bank_account::Column::Id)
        .one(tx.db())
        .await?;
    if held.is_some_and(|it| {
        !scope.covers(it.organization_id)
            && it.status != bank_accounts::BankAccountStatus::Cancelled
    }) {
        return Err(refuse(
            ErrorCode::Forbidden,
            "benefitProgramId",
            "another county keeps this person's account; ask them to cancel it",
        ));
    }
    let new = NewAccount {
        person_id,
        organization_id: case.organization_id,
        payee_number: case.number,
        details: input.details,
        proved: false,
    };
    almoner_core::db::only(bank_accounts::add_all(tx, vec![new]).await?)
}

pub async fn rescind(tx: &Tx, input: RescindClosureInput) -> Result<BenefitProgram> {
    let (case, before) = BenefitProgram::to_edit(tx, input.benefit_program_id).await?;
    let last = standing::of(tx.db(), &before)
        .await?
        .pop()
        .ok_or_else(|| Error::fault("a program has no status"))?;
    if last.status.is_open()
        || before.program == Program::Dcf && last.status != AidStatus::Denied
        || last.reason == Some(crate::determinations::AidReason::Transferred)
    {
        return Err(wrong_status("benefitProgramId", last.status, "rescinded"));
    }
    let (month, county) = (last.starts_on.month(), County::of(tx, case.county_id).await?);
    let closed = current::<ProgramPerson>()
        .filter(program_person::Column::CaseId.eq(case.id))
        .filter(program_person::Column::Program.eq(before.program))
        .filter(program_person::Column::StartsOn.eq(last.starts_on));
    let closed = closed.all(tx.db()).await?.into_iter().filter(|it| !it.status.is_open());
    let reopened: Vec<_> = closed
        .map(|it| ProgramPerson {
            status: AidStatus::Pending,
            status_reason: None,
            ends_on: None,
            ..it
        })
        .collect();
    let people = reopened.iter().map(|it| it.person_id).collect();
    standing::write(tx, reopened, Extent::Onward).await?;
    standing::write(
        tx,
        vec![ProgramStanding::new(tx, &before, month, (AidStatus::Pending, None))],
        Extent::Onward,
    )
    .await?;
    abawd::redetermine(tx, abawd::Affected { people, cases: vec![case.id] }).await?;
    if let Some(id) = before.application_for(month).and_then(|it| it.application_id) {
        applications::reopen(tx, id, before.program).await?;
    }
    let text = format!("{} is pending again from {month}: {}", before.program.name(), input.reason);
    journal::record_event(tx, (&county, &case), JournalEvent::ClosureRescinded, text, None).await?;
    tx.change("rescindClosure", &before, BenefitProgram { closes_in: None, ..before.clone() }).await
}
