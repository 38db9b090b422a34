//! A signer's answer, by text or by phone.

use super::ceremony::Ceremony;
use super::request::Column;
use super::*;
use crate::journal::JournalEvent;
use crate::messages::{Message, MessageChannel, MessageReason, Reply, ReplyOutcome};
use crate::prelude::*;

/// Four digits are easily guessed.
const MOST_WRONG_CODES: i32 = 5;

/// What a caller keyed into the county's phone system.
#[derive(Clone, Debug, InputObject)]
pub struct ReceiveSignatureCallInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The six digits that the worker read out.
    pub code: String,
    /// Their birth date, as DDMMYYYY.
    pub birth_date: String,
    /// The phone that they called from, against which a wrong code is counted.
    pub from: Option<String>,
}

/// A text's code is only good from its own phone. A phone system's has none.
pub(super) fn code_hash(tx: &Tx, phone: Option<&str>, code: &str) -> String {
    tx.vault().hash("signature code", &format!("{} {code}", phone.unwrap_or_default()))
}

/// What a customer's text turned out to be.
pub(crate) enum Heard {
    /// An answer to a request, with its contact row.
    Code(Box<Message>),
    /// Anything else, as it may be stored.
    Other(String),
}

/// The digits are hidden if they follow `CC`, or hold a code that was sent to this phone.
fn masked(tx: &Tx, phone: &str, text: &str, requests: &[SignatureRequest]) -> String {
    let squeezed: String = text.to_uppercase().chars().filter(|c| c.is_alphanumeric()).collect();
    let is_marked =
        squeezed.split("CC").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let digits: String = text.chars().filter(char::is_ascii_digit).collect();
    let is_code = |end: usize| {
        let hash = Some(code_hash(tx, Some(phone), &format!("CC{}", &digits[end - 4..end])));
        requests.iter().any(|request| request.code_hash == hash)
    };
    match is_marked || (4..=digits.len()).any(is_code) {
        true => text.replace(|c: char| c.is_ascii_digit(), "•"),
        false => text.to_owned(),
    }
}

fn requests(county: &County, method: SignatureMethod) -> Select<request::Entity> {
    let all = unscoped::<SignatureRequest>()
        .filter(Column::CountyId.eq(county.id))
        .filter(Column::Method.eq(method));
    all.filter(Column::SentAt.is_not_null()).order_by_asc(Column::Id)
}

/// A code may have served before, so an open request comes first, and then the latest.
fn best(matches: &[SignatureRequest]) -> Option<&SignatureRequest> {
    matches.iter().max_by_key(|it| (it.is_open(), it.id))
}

/// Settles a text that comes from a signer's phone and looks like a code.
pub(crate) fn hear_text<'a>(
    tx: &'a Tx,
    county: &'a County,
    phone: &'a str,
    text: &'a str,
) -> BoxFuture<'a, Result<Heard>> {
    Box::pin(async move {
        let all = requests(county, SignatureMethod::Text)
            .filter(Column::Phone.eq(phone))
            .all(tx.db())
            .await?;
        let code: String = text.to_uppercase().split_whitespace().collect();
        let (hash, body) = (code_hash(tx, Some(phone), &code), masked(tx, phone, text, &all));
        let matches: Vec<_> =
            all.iter().filter(|it| it.code_hash.as_ref() == Some(&hash)).cloned().collect();
        let Some(request) = best(&matches).or(best(&all)).filter(|_| body != text) else {
            return Ok(Heard::Other(body));
        };
        let outcome = match matches.is_empty() {
            true => count_wrong(tx, county, &all).await?,
            false => settle(tx, county, request).await?,
        };
        let case = read::<Case>(tx.db(), request.case_id).await?;
        // Once nothing is open, wrong codes get no more texts at the county's expense.
        if outcome != ReplyOutcome::Invalid || request.is_open() {
            let ceremony = Ceremony::of(tx, county, &case, request.document_id).await?;
            ceremony
                .text(request, MessageReason::SignatureAnswer, &outcome.to_string())
                .await?
                .store(tx)
                .await?;
        }
        let received = Message::received(
            county,
            Some((&case, request.signer_id)),
            (MessageChannel::Text, phone),
            body,
            outcome,
        );
        Ok(Heard::Code(Box::new(Message { record: Some(request.id.reference()), ..received })))
    })
}

pub async fn receive_call(tx: &Tx, input: ReceiveSignatureCallInput) -> Result<Reply> {
    let (county, db) =
        (County::named(tx, Permission::RelayMessages, input.county_id).await?, tx.db());
    let phone: String = Problems::default()
        .phone("from", input.from.as_deref())
        .unwrap_or_default()
        .chars()
        .take(20)
        .collect();
    tx.take_turn("replies").await?;
    let by_phone = requests(&county, SignatureMethod::Ivr);
    let matches = by_phone
        .clone()
        .filter(Column::CodeHash.eq(code_hash(tx, None, input.code.trim())))
        .all(db)
        .await?;
    let (request, outcome) = match best(&matches) {
        Some(request) => {
            let born = read::<Person>(db, request.signer_id)
                .await?
                .birth_date
                .map(|day| day.0.format("%d%m%Y").to_string());
            let outcome = match born.as_deref() == Some(input.birth_date.trim()) {
                true => settle(tx, &county, request).await?,
                false => count_wrong(tx, &county, std::slice::from_ref(request)).await?,
            };
            (Some(request.clone()), outcome)
        }
        None => {
            let theirs = by_phone.filter(Column::Phone.eq(&phone)).all(db).await?;
            (best(&theirs).cloned(), count_wrong(tx, &county, &theirs).await?)
        }
    };
    let case = read_optional::<Case>(db, request.as_ref().map(|it| it.case_id)).await?;
    let from = case.as_ref().zip(request.as_ref().map(|it| it.signer_id));
    let received = Message::received(
        &county,
        from,
        (MessageChannel::Phone, &phone),
        "A code and a birth date were keyed in.".into(),
        outcome,
    );
    Message { record: request.map(|it| it.id.reference()), ..received }.store(tx).await?;
    Ok(Reply { outcome })
}

/// For the right code.
async fn settle(tx: &Tx, county: &County, seen: &SignatureRequest) -> Result<ReplyOutcome> {
    let (case, request) =
        (lock_case(tx, seen.case_id).await?, read::<SignatureRequest>(tx.db(), seen.id).await?);
    let mut ceremony = Ceremony::of(tx, county, &case, request.document_id).await?;
    Ok(match request.status {
        _ if request.is_open() && request.is_late(county.today) => {
            ceremony.expire(&request).await.map(|()| ReplyOutcome::Expired)?
        }
        _ if request.is_open() => {
            ceremony.receive(&request).await.map(|()| ReplyOutcome::Accepted)?
        }
        SignatureStatus::Expired => ReplyOutcome::Expired,
        SignatureStatus::Canceled => ReplyOutcome::NoLongerNeeded,
        SignatureStatus::Received | SignatureStatus::AlreadyReceived => {
            ReplyOutcome::AlreadyReceived
        }
        _ => ReplyOutcome::Invalid,
    })
}

/// A wrong answer counts against every open request that it could have been a guess at.
async fn count_wrong(
    tx: &Tx,
    county: &County,
    requests: &[SignatureRequest],
) -> Result<ReplyOutcome> {
    let open = || requests.iter().filter(|it| it.is_open());
    tx.lock::<Case>(&open().map(|it| it.case_id).collect::<Vec<_>>()).await?;
    for seen in open() {
        let (case, before) = (
            read::<Case>(tx.db(), seen.case_id).await?,
            read::<SignatureRequest>(tx.db(), seen.id).await?,
        );
        if !before.is_open() {
            continue;
        }
        let wrong_codes = before.wrong_codes + 1;
        let status = if wrong_codes < MOST_WRONG_CODES {
            SignatureStatus::IncorrectResponse
        } else {
            SignatureStatus::Canceled
        };
        let after = tx
            .change(
                "moveSignatureRequest",
                &before,
                SignatureRequest { wrong_codes, status, ..before.clone() },
            )
            .await?;
        if status == SignatureStatus::Canceled {
            Ceremony::of(tx, county, &case, after.document_id)
                .await?
                .note(&after, JournalEvent::SignatureUndeliverable)
                .await?;
        }
    }
    Ok(ReplyOutcome::Invalid)
}
