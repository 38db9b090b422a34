//! What becomes of a document once it is made.

use super::*;
use crate::prelude::*;
use crate::{customer_reports, messages, signatures};

/// A document to move on.
#[derive(Clone, Debug, InputObject)]
pub struct DocumentInput {
    /// The document.
    pub document_id: CaseDocumentId,
}

/// A document to print, or to print again.
#[derive(Clone, Debug, InputObject)]
pub struct PrintDocumentInput {
    /// The document.
    pub document_id: CaseDocumentId,
    /// Whether it is queued for the print shop, as against printed in the office.
    #[graphql(default)]
    pub is_central: bool,
}

/// A queued document that the print shop has mailed.
#[derive(Clone, Debug, InputObject)]
pub struct RecordCentralPrintInput {
    /// The document.
    pub document_id: CaseDocumentId,
    /// The day that it was mailed. Today by default.
    pub printed_on: Option<Date>,
}

pub async fn print(tx: &Tx, input: PrintDocumentInput) -> Result<CaseDocument> {
    let (case, before) =
        CaseDocument::locked(tx, Permission::EditCasework, input.document_id).await?;
    let (county, mut after) = (County::of(tx, case.county_id).await?, before.clone());
    before.require_standing("printed")?;
    if before.status == DocumentStatus::QueuedCentral {
        return Err(wrong_status(
            "documentId",
            before.status,
            "printed until the print shop has done it",
        ));
    }
    read::<Template>(tx.db(), before.template_id).await?.offers(
        match (input.is_central, before.has_been_printed()) {
            (false, false) => Output::PrintLocally,
            (true, false) => Output::PrintCentrally,
            (false, true) => Output::ReprintLocally,
            (true, true) => Output::ReprintCentrally,
        },
    )?;
    if input.is_central {
        require_timely(&before, &county)?;
        after.status = DocumentStatus::QueuedCentral;
    } else {
        mailed(tx, &county, &case, &before).await?;
        after.printed_locally_on = before.printed_locally_on.or(Some(county.today));
        after.status = printed_status(&after);
    }
    // A reprint changes nothing, and is audited all the same.
    tx.save(&after).await?;
    tx.audit_change("printDocument", &before, &after);
    Ok(after)
}

fn printed_status(document: &CaseDocument) -> DocumentStatus {
    document
        .first_central_print_on
        .map_or(DocumentStatus::PrintedLocally, |_| DocumentStatus::PrintedCentrally)
}

pub async fn record_central_print(tx: &Tx, input: RecordCentralPrintInput) -> Result<CaseDocument> {
    let (case, before) =
        CaseDocument::locked(tx, Permission::EditCasework, input.document_id).await?;
    if before.status != DocumentStatus::QueuedCentral {
        return Err(wrong_status("documentId", before.status, "printed centrally"));
    }
    let (county, mut problems) = (County::of(tx, case.county_id).await?, Problems::default());
    let printed_on = day_so_far(&mut problems, "printedOn", input.printed_on, county.today);
    let earliest = before.last_central_print_on.unwrap_or(before.generated_on);
    if printed_on < earliest {
        problems.invalid("printedOn", format!("give {earliest} or later"));
    }
    problems.finish()?;
    mailed(tx, &County { today: printed_on, ..county }, &case, &before).await?;
    let after = CaseDocument {
        status: DocumentStatus::PrintedCentrally,
        first_central_print_on: before.first_central_print_on.or(Some(printed_on)),
        last_central_print_on: Some(printed_on),
        ..before.clone()
    };
    tx.change("recordCentralPrint", &before, after).await
}

/// A notice that was made in time may still be printed too late.
fn require_timely(document: &CaseDocument, county: &County) -> Result<()> {
    let first = document.notice.as_ref().filter(|_| !document.has_been_printed());
    first.map_or(Ok(()), |notice| notice.require_timely(county, document.program, "documentId"))
}

/// The first printing counts as the mailing.
async fn mailed(tx: &Tx, county: &County, case: &Case, document: &CaseDocument) -> Result<()> {
    require_timely(document, county)?;
    match document.record.as_ref().and_then(Reference::key).filter(|_| !document.has_been_printed())
    {
        Some(report) => customer_reports::mark_sent(tx, county, case, report).await,
        None => Ok(()),
    }
}

pub async fn post(tx: &Tx, input: DocumentInput) -> Result<CaseDocument> {
    let (case, before) =
        CaseDocument::locked(tx, Permission::EditCasework, input.document_id).await?;
    before.require_standing("posted")?;
    if !read::<Template>(tx.db(), before.template_id).await?.options.post_to_portal {
        return Err(refuse(
            ErrorCode::OutputNotAllowed,
            "documentId",
            format!("{} is not posted online; print it", before.form_number),
        ));
    }
    if before.posted_on.is_some() {
        return Ok(before);
    }
    let county = County::of(tx, case.county_id).await?;
    require_timely(&before, &county)?;
    messages::tell_of_posting(tx, &county, &case, &before).await?;
    tx.change(
        "postDocument",
        &before,
        CaseDocument { posted_on: Some(county.today), ..before.clone() },
    )
    .await
}

/// For a reprint that is queued, only the reprint is cancelled.
pub async fn cancel(tx: &Tx, input: DocumentInput) -> Result<CaseDocument> {
    let (case, before) =
        CaseDocument::locked(tx, Permission::EditCasework, input.document_id).await?;
    if !matches!(before.status, DocumentStatus::Generated | DocumentStatus::QueuedCentral) {
        return Err(wrong_status("documentId", before.status, "cancelled"));
    }
    if !before.has_been_printed() {
        signatures::withdraw_all(tx, &County::of(tx, case.county_id).await?, &case, &before)
            .await?;
    }
    tx.change("cancelDocument", &before, off_the_queue(&before)).await
}

fn off_the_queue(document: &CaseDocument) -> CaseDocument {
    let status = match document.status {
        DocumentStatus::Failed => DocumentStatus::Failed,
        _ if document.has_been_printed() => printed_status(document),
        _ => DocumentStatus::Cancelled,
    };
    CaseDocument { status, ..document.clone() }
}

/// Keeps a document as the original of one that overrides it. The case is locked.
pub(super) async fn supersede(
    tx: &Tx,
    county: &County,
    case: &Case,
    id: CaseDocumentId,
    by: &CaseDocument,
) -> Result<()> {
    let found = unscoped::<CaseDocument>()
        .filter(document::Column::Id.eq(id))
        .filter(document::Column::CaseId.eq(case.id));
    let before =
        found.one(tx.db()).await?.ok_or_else(|| not_found("replacesId", "document on the case"))?;
    let are_notices = before.notice.is_some() && by.notice.is_some();
    let is_alike = if are_notices {
        before.program == by.program
    } else {
        before.form_number == by.form_number
    };
    if !is_alike {
        let message =
            "a document replaces one of the same form, and a notice one for the same program";
        return Err(refuse(ErrorCode::InvalidInput, "replacesId", message));
    }
    if before.variation == Variation::Original {
        return Err(wrong_status("replacesId", "replaced", "replaced again"));
    }
    signatures::withdraw_all(tx, county, case, &before).await?;
    let after = CaseDocument { variation: Variation::Original, ..off_the_queue(&before) };
    tx.change("replaceDocument", &before, after).await.map(drop)
}
