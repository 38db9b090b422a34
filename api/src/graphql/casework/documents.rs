use almoner_casework::documents::document::Column;
use almoner_casework::documents::{self, *};
use almoner_casework::notices::{
    self, IssueFailureToRespondNoticeInput, IssueNoticeInput, NoticeTimeliness,
};
use almoner_casework::signatures::{self, request};
use async_graphql::SimpleObject;

use super::prelude::*;
use super::signatures::Signer;
use super::{SignatureRequest, Template};

/// One of a document's frozen files.
#[derive(SimpleObject)]
pub struct DocumentFile {
    /// `document.html` or `document.pdf`; the English copy of a translation is `english.html` or
    /// `english.pdf`.
    name: String,
    /// The path to `GET` it from, with your token. Each reading is audited.
    url: String,
}

object! {
    /// A form or notice on a case. Its text and files never change.
    Document: documents::CaseDocument [
        /// The case.
        case: Case = case_id;
        /// Whom it is addressed to.
        recipient: Person = person_id;
        /// The revision that it was made from.
        template: Template = template_id;
        /// The document that it overrides.
        replaces: Document = replaces_id;
    ] {
        /// The appointment or renewal that it is about.
        async fn record(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
            Node::load(ctx, self.0.record.as_ref()).await
        }

        /// Its files. There is no PDF if the installed fonts lack one of its letters.
        async fn files(&self) -> Vec<DocumentFile> {
            let url = |name| format!("/documents/{}/{name}", self.0.id.global().0);
            self.0.files.iter().map(|name| DocumentFile { name: name.clone(), url: url(name) }).collect()
        }

        /// Who must sign it, and how far each has got. It needs `READ_SIGNATURES`.
        async fn signers(&self, ctx: &Context<'_>) -> Result<Vec<Signer>> {
            let requests = ctx.few(request::Column::DocumentId, self.0.id).await?;
            Ok(signatures::Signer::all(&self.0, &requests).into_iter().map(Signer).collect())
        }

        /// Every request to sign it, oldest first. It needs `READ_SIGNATURES`.
        async fn signature_requests(&self, ctx: &Context<'_>) -> Result<Vec<SignatureRequest>> {
            let column = request::Column::DocumentId;
            ctx.few::<signatures::SignatureRequest>(column, self.0.id).await.map(show_all)
        }
    }
}

filter! {
    /// Which documents to list.
    DocumentFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// Of this form.
        form_number: String => |number| Column::FormNumber.eq(number.to_uppercase()),
        /// In this category.
        category: TemplateCategory => |category| Column::Category.eq(category),
        /// At this status. `QUEUED_CENTRAL` is the print shop's queue.
        status: DocumentStatus => |status| Column::Status.eq(status),
        /// Signed, or not.
        is_signed: bool => |is_so| is_set(Column::SignedOn, is_so),
        /// Made on or after this day.
        from: Date => |day| Column::GeneratedOn.gte(day),
        /// Made on or before this day.
        to: Date => |day| Column::GeneratedOn.lte(day),
    }
}

orders!(DocumentOrder for documents::CaseDocument {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    DocumentQuery {
        /// The forms and notices in your scope.
        documents: Document, DocumentFilter, DocumentOrder;
    }

    /// A form filled in for a case, to print without saving it.
    async fn preview_document(
        &self,
        ctx: &Context<'_>,
        input: GenerateDocumentInput,
    ) -> Result<Option<DocumentPreview>> {
        preview(ctx.app(), ctx.actor(), input).await.map(Some)
    }

    /// Whether a notice that cuts or stops aid would be in time.
    async fn notice_timeliness(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The program.")] program: Program,
        #[graphql(desc = "The first day without the benefit.")] effective_on: Date,
        #[graphql(desc = "Today by default.")] mailed_on: Option<Date>,
    ) -> Result<Option<NoticeTimeliness>> {
        ctx.actor().signed_in()?;
        let (policy, mailed_on) = (ctx.app().policy().await?, mailed_on.unwrap_or(ctx.app().today()));
        NoticeTimeliness::of(&policy, program, mailed_on, effective_on).map(Some)
    }
}

payloads!(document: Document => GenerateDocumentPayload, IssueNoticePayload,
    IssueFailureToRespondNoticePayload, PrintDocumentPayload, RecordCentralPrintPayload,
    PostDocumentPayload, CancelDocumentPayload);
payloads!(documents: Vec<Document> => GenerateDocumentsPayload);

mutations! {
    DocumentMutation {
        /// Fills in a form and freezes it. One that cannot be addressed is kept as `FAILED`.
        generate_document(GenerateDocumentInput) -> GenerateDocumentPayload = generate;
        /// Builds a notice of action and freezes it. A cut or stop must be in time.
        issue_notice(IssueNoticeInput) -> IssueNoticePayload = notices::issue;
        /// Issues the notice that Medi-Cal ends because a renewal packet did not come back.
        issue_failure_to_respond_notice(IssueFailureToRespondNoticeInput)
            -> IssueFailureToRespondNoticePayload = notices::issue_failure_to_respond;
        /// Records a local printing, or queues a central one. The same does a reprint.
        print_document(PrintDocumentInput) -> PrintDocumentPayload = print;
        /// Records that the print shop has mailed a queued document.
        record_central_print(RecordCentralPrintInput) -> RecordCentralPrintPayload = record_central_print;
        /// Records that a document is posted online, and emails a customer who has asked to be
        /// told.
        post_document(DocumentInput) -> PostDocumentPayload = post;
        /// Cancels a document that has not been printed, or its queued reprint.
        cancel_document(DocumentInput) -> CancelDocumentPayload = cancel;
    }

    /// Fills in one form for many cases. One that cannot be addressed does not stop the rest.
    async fn generate_documents(
        &self,
        ctx: &Context<'_>,
        input: GenerateDocumentsInput,
    ) -> Result<Option<GenerateDocumentsPayload>> {
        settle(perform(ctx, input, generate_all).await.map(show_all).map(Some))
    }
}
