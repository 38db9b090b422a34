//! The envelope. Clients compare its messages letter for letter.

use almoner_core::prelude::*;
use serde_json::value::{RawValue, to_raw_value};

use crate::accounts::PartnerAccount;
use crate::received::{BatchStatus, PartnerBatch, PartnerRecord, Reason, RecordStatus, record};

pub(crate) const WAIT: &str = "The result for the input UUID is not ready yet. Please try again.";
const DONE: &str = "All records updated successfully.";
/// The only error code that Sandata documents.
pub(crate) const DUPLICATE_CODE: &str = "-709";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Answer {
    id: String,
    status: &'static str,
    message_summary: String,
    message_detail: Option<String>,
    failed_count: i32,
    succeeded_count: i32,
    data: Box<RawValue>,
}

/// Whether the request is being taken, or asked after.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    Post,
    Status,
}

pub(super) async fn of(
    app: &App,
    account: &PartnerAccount,
    batch: &PartnerBatch,
    moment: Moment,
) -> Result<Answer> {
    let is_finished = moment == Moment::Status && batch.status == BatchStatus::Finished;
    let is_waiting =
        batch.status == BatchStatus::Queued && (moment == Moment::Status || batch.rejected == 0);
    let (summary, data) = if is_waiting || (is_finished && batch.rejected == 0) {
        let message = if is_waiting { WAIT } else { DONE };
        let receipt = serde_json::json!({ "uuid": batch.name, "account": account.number, "message": message, "reason": "Transaction Received." });
        (message.to_owned(), to_raw_value(&receipt)?)
    } else if batch.rejected == 0 {
        ("Parameter Error".to_owned(), to_raw_value(&[(); 0])?)
    } else {
        let mut rejected = record::of_batch(batch.id, RecordStatus::Rejected).all(app.db()).await?;
        // The second stage may have begun already.
        rejected.retain(|record| moment == Moment::Status || record.key_hash.is_none());
        let echoes = rejected.iter().map(|record| echo(app, record)).collect::<Result<Vec<_>>>()?;
        (
            format!(
                "[{}] Records uploaded, please check errors/warnings and try again.",
                batch.record_count
            ),
            to_raw_value(&echoes)?,
        )
    };
    Ok(Answer {
        id: batch.name.clone(),
        status: if is_waiting || is_finished { "SUCCESS" } else { "FAILED" },
        message_summary: summary,
        message_detail: batch.failure.as_ref().map(|failure| failure.message.clone()),
        failed_count: batch.rejected,
        succeeded_count: if is_finished { batch.accepted } else { 0 },
        data,
    })
}

/// The record's own text, so that no number is respelled, with the two keys added.
fn echo(app: &App, record: &PartnerRecord) -> Result<Box<RawValue>> {
    let (sent, rejection) = (app.vault.open(&record.sent)?, record.rejection.as_deref());
    let code = rejection
        .filter(|rejection| rejection.reason == Reason::SeqDuplicate)
        .map(|_| DUPLICATE_CODE);
    let added = serde_json::json!({ "ErrorCode": code, "ErrorMessage": rejection.map(|rejection| &rejection.message) }).to_string();
    let opening = sent.trim_end().strip_suffix('}').unwrap_or("{").trim_end();
    let comma = if opening == "{" { "" } else { "," };
    Ok(RawValue::from_string(format!("{opening}{comma}{}", &added[1..]))?)
}
