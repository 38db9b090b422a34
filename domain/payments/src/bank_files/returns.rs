//! The bank's NACHA file of returned entries and notifications of change.

use almoner_core::prelude::*;

use crate::bank_accounts::{
    self, BankAccount, BankAccountStatus, RecordPrenoteReturnInput, bank_account,
};
use crate::disbursements::{self, Disbursement, DisbursementStatus, RecordDepositReturnInput};

const RECORD_LENGTH: usize = 94;

/// A NACHA file from the bank. Reading it again changes nothing.
#[derive(Clone, InputObject)]
pub struct ReadAchReturnsInput {
    /// The file's text.
    #[graphql(secret)]
    pub contents: String,
}

code_enum! {
    /// What was done about a returned entry.
    pub enum AchReturnOutcome {
        /// The account is on hold, and the pay has been issued again as a warrant.
        Reissued,
        /// It was a prenote, and the account is on hold.
        AccountHeld,
        /// It had been recorded before.
        AlreadyRecorded,
        /// The money arrived, but the bank wants the account's details changed. Nothing was done.
        ChangeRequested,
        /// It matches no deposit or prenote in your scope. Nothing was done.
        Unmatched,
    }
}

/// One entry of a return file.
#[derive(Clone, Debug, SimpleObject)]
pub struct AchReturn {
    /// The trace number that it was sent with.
    pub trace_number: String,
    /// The payee's number.
    pub payee_number: String,
    /// Its amount: zero for a prenote or a notification of change.
    pub amount: Cents,
    /// The bank's reason, such as R02 or C01.
    pub code: String,
    /// What was done.
    pub outcome: AchReturnOutcome,
}

/// Positions count from 1, as the NACHA rules give them.
fn field(record: &str, first: usize, last: usize) -> &str {
    record[first - 1..last].trim()
}

fn unreadable(message: impl Into<String>) -> Error {
    refuse(ErrorCode::FileUnreadable, "contents", message)
}

/// Each entry with its addenda. Some banks send no line breaks, and some trim each line.
fn entries(contents: &str) -> Result<Vec<(String, String)>> {
    let contents = contents.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if !contents.is_ascii() || !contents.starts_with('1') {
        return Err(unreadable("this is not a NACHA file: one is ASCII, and starts with a 1"));
    }
    let pieces = contents.lines().flat_map(|line| line.trim_end().as_bytes().chunks(RECORD_LENGTH));
    let records: Vec<_> =
        pieces.map(|piece| format!("{:RECORD_LENGTH$}", String::from_utf8_lossy(piece))).collect();
    let counted = records.iter().filter(|record| record.starts_with(['6', '7'])).count();
    let control = records.iter().find(|record| record.starts_with('9'));
    if control.and_then(|control| field(control, 14, 21).parse().ok()) != Some(counted) {
        return Err(unreadable(
            "its last record does not count its entries, so it may be cut short; fetch it again",
        ));
    }
    let entry = |(index, record): (usize, &String)| {
        let addenda = records
            .get(index + 1)
            .filter(|next| next.starts_with("799") || next.starts_with("798"));
        let missing = || {
            unreadable(format!(
                "the entry in record {} has no return addenda; check that this is the bank's return file",
                index + 1
            ))
        };
        Ok((record.clone(), addenda.ok_or_else(missing)?.clone()))
    };
    records.iter().enumerate().filter(|(_, record)| record.starts_with('6')).map(entry).collect()
}

pub async fn read(tx: &Tx, input: ReadAchReturnsInput) -> Result<Vec<AchReturn>> {
    tx.may(Permission::ManagePayments)?;
    let mut returns = Vec::new();
    for (entry, addenda) in entries(&input.contents)? {
        let cents = field(&entry, 30, 39)
            .parse()
            .map_err(|_| unreadable("an entry's amount is not a number"))?;
        let mut returned = AchReturn {
            trace_number: field(&addenda, 7, 21).to_owned(),
            payee_number: field(&entry, 40, 54).to_owned(),
            amount: Cents(cents),
            code: field(&addenda, 4, 6).to_owned(),
            outcome: AchReturnOutcome::ChangeRequested,
        };
        if addenda.starts_with("799") {
            returned.outcome = match returned.amount.is_positive() {
                true => deposit(tx, &returned).await?,
                false => prenote(tx, &returned, field(&entry, 13, 29)).await?,
            };
        }
        returns.push(returned);
    }
    tx.log(tx.event("readAchReturns").noting(format!("{} entries", returns.len())));
    Ok(returns)
}

/// Trace numbers come round again, so the latest with this amount is the one.
async fn deposit(tx: &Tx, returned: &AchReturn) -> Result<AchReturnOutcome> {
    use disbursements::Column;
    let sent = tx
        .may(Permission::ManagePayments)?
        .select::<Disbursement>()
        .filter(Column::TraceNumber.eq(&returned.trace_number))
        .filter(Column::Amount.eq(returned.amount));
    Ok(match sent.order_by_desc(Column::Id).one(tx.db()).await? {
        None => AchReturnOutcome::Unmatched,
        Some(sent) if sent.status == DisbursementStatus::Returned => {
            AchReturnOutcome::AlreadyRecorded
        }
        Some(sent) => {
            let input = RecordDepositReturnInput {
                disbursement_id: sent.id,
                reason: returned.code.clone(),
                idempotency_key: None,
            };
            disbursements::record_return(tx, input).await.map(|_| AchReturnOutcome::Reissued)?
        }
    })
}

async fn prenote(tx: &Tx, returned: &AchReturn, number: &str) -> Result<AchReturnOutcome> {
    use bank_account::Column;
    let theirs = tx
        .may(Permission::ManagePayments)?
        .select::<BankAccount>()
        .filter(Column::PayeeNumber.eq(&returned.payee_number));
    for account in theirs.order_by_desc(Column::Id).all(tx.db()).await? {
        if tx.vault().open(&account.account_number)? != number {
            continue;
        }
        if account.active_from.is_none()
            || matches!(account.status, BankAccountStatus::Hold | BankAccountStatus::Cancelled)
        {
            return Ok(AchReturnOutcome::AlreadyRecorded);
        }
        let input =
            RecordPrenoteReturnInput { bank_account_id: account.id, reason: returned.code.clone() };
        return bank_accounts::record_prenote_return(tx, input)
            .await
            .map(|_| AchReturnOutcome::AccountHeld);
    }
    Ok(AchReturnOutcome::Unmatched)
}
