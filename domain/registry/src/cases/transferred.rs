//! The case that a county opens for a household that is moving in.

use almoner_core::prelude::*;
use almoner_core::values::is_digits;

use super::case::{Column, NUMBER_LENGTH};
use super::{Case, CaseKind, free_number};

/// Opens a case like `from`, with no program on it yet. The caller has checked its permission.
pub async fn open_transferred(
    tx: &Tx,
    from: &Case,
    (county_id, organization_id): (OrganizationId, OrganizationId),
    number: Option<&str>,
) -> Result<Case> {
    let id = tx.next_id::<Case>().await?;
    let number = match number {
        Some(number) => number.trim().to_uppercase(),
        None => free_number::<Case>(tx, Column::Number, 1_000_000 + id.0).await?,
    };
    let is_lettered =
        number.len() == NUMBER_LENGTH && number.bytes().all(|b| b.is_ascii_alphanumeric());
    if !(is_digits(&number, NUMBER_LENGTH)
        || is_lettered && from.kind == CaseKind::PublicAssistance)
    {
        let message =
            "a case number has seven digits, or for public assistance seven letters and digits";
        return Err(refuse(ErrorCode::InvalidInput, "caseNumber", message));
    }
    let twin = unscoped::<Case>()
        .filter(Column::CountyId.eq(county_id))
        .filter(Column::Kind.eq(from.kind))
        .filter(Column::Number.eq(&number));
    if twin.one(tx.db()).await?.is_some() {
        let message = "another case has this number; choose another, or link that case";
        return Err(refuse(ErrorCode::AlreadyExists, "caseNumber", message));
    }
    let case =
        Case { id, organization_id, county_id, number, created_at: tx.now(), ..from.clone() };
    Ok(tx.put("openTransferredCase", None, case).await?.record)
}
