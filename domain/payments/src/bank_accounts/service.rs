use std::collections::HashMap;

use almoner_core::audit;
use almoner_core::db::group_by;
use almoner_core::prelude::*;
use almoner_registry::events::{self, CaseEvent, CaseEventKind};

use super::bank_account::Column;
use super::{AccountType, BankAccount, BankAccountId, BankAccountStatus as Status, RoutingNumber};

/// An account at a bank.
#[derive(Clone, InputObject)]
pub struct AccountDetails {
    /// The bank's nine-digit routing number.
    pub routing_number: String,
    /// Up to 17 letters and digits.
    #[graphql(secret)]
    pub account_number: String,
    /// Checking or savings.
    pub account_type: AccountType,
}

/// Names a bank account.
#[derive(Clone, Debug, InputObject)]
pub struct BankAccountInput {
    /// The account.
    pub bank_account_id: BankAccountId,
}

/// A prenote that the bank sent back.
#[derive(Clone, Debug, InputObject)]
pub struct RecordPrenoteReturnInput {
    /// The account.
    pub bank_account_id: BankAccountId,
    /// The bank's return code and reason.
    pub reason: String,
}

/// An account for a payee whom the caller has checked and locked.
pub struct NewAccount {
    pub person_id: PersonId,
    pub organization_id: OrganizationId,
    pub payee_number: String,
    pub details: AccountDetails,
    /// Whether another system has already been paying into it, so that it needs no prenote.
    pub proved: bool,
}

/// Adds accounts, each in place of its holder's current one.
pub async fn add_all(
    tx: &Tx,
    accounts: Vec<NewAccount>,
) -> Result<Vec<Result<Saved<BankAccount>>>> {
    let people: Vec<_> = accounts.iter().map(|account| account.person_id).collect();
    let held = tx
        .db()
        .matching(unscoped::<BankAccount>().lock_exclusive(), Column::PersonId, &people)
        .await?;
    let mut held = group_by(held, |account| account.person_id);
    let ids = tx.reserve::<BankAccount>(accounts.len()).await?;
    let mut changed = std::collections::BTreeMap::new();
    let mut add = |(id, new): (_, NewAccount)| {
        let (routing_number, number) = check(&new.details)?;
        let theirs = held.entry(new.person_id).or_default();
        for known in theirs.iter() {
            // An old file loaded again must not revive an account that was since cancelled.
            let counts = new.proved || known.status != Status::Cancelled;
            let same_bank = known.routing_number == routing_number
                && known.account_type == new.details.account_type;
            if counts && same_bank && tx.vault().open(&known.account_number)? == number {
                return Ok(Saved { record: known.clone(), outcome: Outcome::Unchanged });
            }
        }
        for old in theirs.iter_mut().filter(|old| old.status != Status::Cancelled) {
            let before = old.clone();
            old.status = Status::Cancelled;
            tx.audit_change("cancelBankAccount", &before, old);
            changed.insert(old.id, old.clone());
        }
        let account = BankAccount {
            id,
            organization_id: new.organization_id,
            person_id: new.person_id,
            payee_number: new.payee_number,
            routing_number,
            account_number: tx.vault().seal(&number)?,
            account_type: new.details.account_type,
            status: if new.proved { Status::Active } else { Status::Prenote },
            active_from: new.proved.then(|| tx.today()),
            created_at: tx.now(),
        };
        tx.audit("addBankAccount", &account);
        theirs.push(account.clone());
        changed.insert(id, account.clone());
        Ok(Saved { record: account, outcome: Outcome::Added })
    };
    let results = ids.into_iter().zip(accounts).map(&mut add).collect();
    // In key order, an old account is cancelled before the new one that the unique index would refuse.
    tx.save_all(&changed.into_values().collect::<Vec<_>>()).await?;
    Ok(results)
}

fn check(details: &AccountDetails) -> Result<(String, String)> {
    let mut problems = Problems::default();
    let routing = details.routing_number.trim();
    if let Err(cause) = routing.parse::<RoutingNumber>() {
        problems.add(ErrorCode::RoutingInvalid, "routingNumber", cause);
    }
    let number = details.account_number.replace([' ', '-'], "").to_uppercase();
    if !(1..=17).contains(&number.len()) || !number.bytes().all(|byte| byte.is_ascii_alphanumeric())
    {
        problems.invalid("accountNumber", "an account number has up to 17 letters and digits");
    }
    problems.finish()?;
    Ok((routing.to_owned(), number))
}

pub async fn cancel(tx: &Tx, input: BankAccountInput) -> Result<BankAccount> {
    let scope = tx.may(Permission::EditPaySettings)?;
    let account: BankAccount = tx.edit(scope, input.bank_account_id, "bankAccountId").await?;
    if !scope.covers(account.organization_id) && scope.person() != Some(account.person_id) {
        return Err(refuse(
            ErrorCode::Forbidden,
            "bankAccountId",
            "only the county that enrolled this payee can cancel their account; ask them",
        ));
    }
    tx.change(
        "cancelBankAccount",
        &account,
        BankAccount { status: Status::Cancelled, ..account.clone() },
    )
    .await
}

pub async fn record_prenote_return(
    tx: &Tx,
    input: RecordPrenoteReturnInput,
) -> Result<BankAccount> {
    let scope = tx.may(Permission::ManagePayments)?;
    let account: BankAccount = tx.edit(scope, input.bank_account_id, "bankAccountId").await?;
    let mut problems = Problems::default();
    let reason = problems.text("reason", &input.reason);
    if account.active_from.is_none() || account.status == Status::Cancelled {
        problems.add(
            ErrorCode::InvalidTransition,
            "bankAccountId",
            "no prenote is out for this account",
        );
    }
    problems.finish()?;
    hold(tx, &account, &reason, None).await
}

/// `active_from` is None when the account must be proved again.
pub(crate) async fn hold(
    tx: &Tx,
    account: &BankAccount,
    reason: &str,
    active_from: Option<Date>,
) -> Result<BankAccount> {
    let note = format!(
        "The bank returned an entry: {reason}. Pay goes by warrant until the account is replaced or released."
    );
    let kind = CaseEventKind::DirectDepositOnHold;
    events::raise(
        tx,
        vec![CaseEvent::new(kind, account.organization_id, account.person_id, tx.today(), note)],
    )
    .await?;
    tx.change(
        "holdBankAccount",
        account,
        BankAccount { status: Status::Hold, active_from, ..account.clone() },
    )
    .await
}

pub async fn release(tx: &Tx, input: BankAccountInput) -> Result<BankAccount> {
    let scope = tx.may(Permission::ManagePayments)?;
    let account: BankAccount = tx.edit(scope, input.bank_account_id, "bankAccountId").await?;
    if account.status != Status::Hold {
        let message =
            format!("the account is {}; only one on hold can be released", account.status);
        return Err(refuse(ErrorCode::InvalidTransition, "bankAccountId", message));
    }
    let status = if account.active_from.is_some() { Status::Active } else { Status::Prenote };
    tx.change("releaseBankAccount", &account, BankAccount { status, ..account.clone() }).await
}

/// Activates the accounts whose prenotes have gone unreturned for long enough.
pub async fn activate_proved(tx: &Tx) -> Result<()> {
    let proved = unscoped::<BankAccount>()
        .filter(Column::Status.eq(Status::Prenote))
        .filter(Column::ActiveFrom.lte(tx.today()));
    let mut accounts = proved.order_by_asc(Column::Id).lock_exclusive().all(tx.db()).await?;
    for account in &mut accounts {
        account.status = Status::Active;
        tx.audit("activateBankAccount", account);
    }
    tx.save_all(&accounts).await
}

/// The account that each of these people is paid into, if any.
pub async fn active(
    db: &Connection,
    people: &[PersonId],
) -> Result<HashMap<PersonId, BankAccount>> {
    let active = unscoped::<BankAccount>().filter(Column::Status.eq(Status::Active));
    let accounts = db.matching(active, Column::PersonId, people).await?;
    Ok(accounts.into_iter().map(|account| (account.person_id, account)).collect())
}

/// The whole account number. Each look is audited with its reason.
pub async fn reveal(app: &App, actor: &Actor, id: BankAccountId, reason: &str) -> Result<String> {
    let account: BankAccount =
        actor.may(Permission::RevealBankAccounts)?.get(app.db(), id, "bankAccountId").await?;
    let mut problems = Problems::default();
    let reason = problems.note("reason", reason);
    problems.finish()?;
    audit::record(app, actor, "revealBankAccountNumber", |event| {
        event.about(&account).noting(reason)
    })
    .await?;
    app.vault.open(&account.account_number)
}
