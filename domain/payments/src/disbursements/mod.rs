//! One attempt to get a sum to its payee: a warrant or a direct deposit.

mod import;
pub mod warrants;

use almoner_core::prelude::*;

use crate::bank_accounts::{self, BankAccount, BankAccountId, BankAccountStatus};

pub use Model as Disbursement;
pub use import::ClearedWarrants;

id!(DisbursementId, "Disbursement");

code_enum! {
    /// How money is sent.
    pub enum PaymentMethod {
        /// A paper warrant.
        Warrant,
        /// An ACH credit.
        DirectDeposit,
    }
}

code_enum! {
    /// Where a disbursement stands.
    pub enum DisbursementStatus {
        /// A deposit that is waiting for its bank file.
        Calculated,
        /// Given its warrant or trace number.
        Issued,
        /// Sent back by the bank, and reissued as a warrant.
        Returned,
        /// A warrant that the bank has paid.
        Cleared,
        /// A warrant that was replaced, or whose payment was voided.
        Voided,
        /// A warrant that is too old to cash. The money is still owed.
        Stale,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "disbursements")]
#[graphql(name = "DisbursementFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DisbursementId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub payee_id: PersonId,
    /// Whom a warrant is made out to, if not the payee alone.
    pub made_out_to: Option<String>,
    /// What it pays. A unique index allows each source one that is not returned or voided.
    #[graphql(skip)]
    pub source: Reference,
    /// The run whose bank file carries it.
    #[graphql(skip)]
    pub batch: Reference,
    /// How much.
    pub amount: Cents,
    /// How it is sent.
    pub method: PaymentMethod,
    /// Where it stands.
    pub status: DisbursementStatus,
    /// The date on it.
    pub issued_on: Date,
    #[graphql(skip)]
    pub bank_account_id: Option<BankAccountId>,
    /// A warrant's number.
    pub warrant_number: Option<String>,
    /// A deposit's 15-digit trace number, by which its bank reports a return.
    pub trace_number: Option<String>,
    /// Why the bank returned it, or why it was voided.
    pub return_reason: Option<String>,
    /// When the bank paid a warrant.
    pub cleared_on: Option<Date>,
    /// When the payee claimed that someone else cashed it.
    pub forgery_claimed_on: Option<Date>,
    /// Whether a positive-pay file has told the bank to pay it.
    #[graphql(skip)]
    pub is_listed: bool,
}

record!(DisbursementId);
guarded!(ReadPayments, own: [PayeeId], provider: payee_id);

/// A sum that someone is to be sent.
pub struct Due {
    pub organization_id: OrganizationId,
    pub payee_id: PersonId,
    pub made_out_to: Option<String>,
    pub source: Reference,
    pub batch: Reference,
    pub amount: Cents,
    pub on: Date,
    /// None sends a warrant.
    pub account: Option<BankAccountId>,
}

/// A deposit that the bank sent back.
#[derive(Clone, Debug, InputObject)]
pub struct RecordDepositReturnInput {
    /// The deposit. Find it with `disbursements(filter: {traceNumber})`.
    pub disbursement_id: DisbursementId,
    /// The bank's return code and reason.
    pub reason: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Issues warrants and queues deposits. Nothing is sent for a sum of zero.
pub async fn issue(tx: &Tx, mut sums: Vec<Due>) -> Result<Vec<Disbursement>> {
    sums.retain(|due| due.amount.is_positive());
    let ids = tx.reserve::<Disbursement>(sums.len()).await?;
    let disburse = |(id, due): (DisbursementId, Due)| {
        let (method, status) = match due.account {
            Some(_) => (PaymentMethod::DirectDeposit, DisbursementStatus::Calculated),
            None => (PaymentMethod::Warrant, DisbursementStatus::Issued),
        };
        Disbursement {
            id,
            organization_id: due.organization_id,
            payee_id: due.payee_id,
            made_out_to: due.made_out_to,
            source: due.source,
            batch: due.batch,
            amount: due.amount,
            method,
            status,
            issued_on: due.on,
            bank_account_id: due.account,
            warrant_number: due.account.is_none().then(|| format!("{:010}", id.0)),
            trace_number: None,
            return_reason: None,
            cleared_on: None,
            forgery_claimed_on: None,
            is_listed: false,
        }
    };
    let disbursements: Vec<_> = ids.into_iter().zip(sums).map(disburse).collect();
    tx.insert_all(&disbursements).await?;
    Ok(disbursements)
}

/// Puts the account on hold and gives the warrant that replaces the deposit.
pub async fn record_return(tx: &Tx, input: RecordDepositReturnInput) -> Result<Disbursement> {
    let scope = tx.may(Permission::ManagePayments)?;
    let deposit: Disbursement = tx.edit(scope, input.disbursement_id, "disbursementId").await?;
    crate::refuse_own(tx, deposit.payee_id, "disbursementId")?;
    let mut problems = Problems::default();
    let reason = problems.text("reason", &input.reason);
    let account_id =
        deposit.bank_account_id.filter(|_| deposit.status == DisbursementStatus::Issued);
    if account_id.is_none() {
        let message = format!(
            "this is a {} that is {}; only an issued deposit can be returned",
            deposit.method, deposit.status
        );
        problems.add(ErrorCode::InvalidTransition, "disbursementId", message);
    }
    let account: BankAccount =
        tx.edit(scope, problems.finish_with(account_id)?, "disbursementId").await?;
    if account.status == BankAccountStatus::Active {
        bank_accounts::hold(tx, &account, &reason, account.active_from).await?;
    }
    let returned = Disbursement {
        status: DisbursementStatus::Returned,
        return_reason: Some(reason),
        ..deposit.clone()
    };
    tx.change("recordDepositReturn", &deposit, returned).await?;

    reissue(tx, deposit).await
}

async fn reissue(tx: &Tx, old: Disbursement) -> Result<Disbursement> {
    let Disbursement { organization_id, payee_id, made_out_to, source, batch, amount, .. } = old;
    let due = Due {
        organization_id,
        payee_id,
        made_out_to,
        source,
        batch,
        amount,
        on: tx.today(),
        account: None,
    };
    let warrant = issue(tx, vec![due])
        .await?
        .pop()
        .ok_or_else(|| Error::fault("a disbursement had no amount"))?;
    tx.audit("reissueByWarrant", &warrant);
    Ok(warrant)
}
