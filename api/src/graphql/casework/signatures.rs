use almoner_casework::documents::CaseDocumentId;
use almoner_casework::messages::Reply;
use almoner_casework::signatures::request::Column;
use almoner_casework::signatures::{self, *};

use super::Document;
use super::prelude::*;

object! {
    /// One request that someone sign a document, and what came of it.
    SignatureRequest: signatures::SignatureRequest [
        /// The document.
        document: Document = document_id;
        /// Who is to sign.
        signer: Person = signer_id;
    ] {}
}

pub struct Signer(pub signatures::Signer);

/// Someone who must sign a document.
#[Object]
impl Signer {
    #[graphql(flatten)]
    async fn fields(&self) -> &signatures::Signer {
        &self.0
    }

    /// Who they are.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }
}

pub struct PhoneCode(signatures::PhoneCode);

/// A code to read out to someone who will sign by phone.
#[Object]
impl PhoneCode {
    #[graphql(flatten)]
    async fn fields(&self) -> &signatures::PhoneCode {
        &self.0
    }

    /// Whose it is.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }
}

/// A document whose signers have just been asked.
#[derive(async_graphql::SimpleObject)]
pub struct Signing {
    /// The document.
    document: Document,
    /// The codes of those who sign by phone. They are shown only this once.
    phone_codes: Vec<PhoneCode>,
}

impl From<Requested> for Signing {
    fn from(Requested { document, phone_codes }: Requested) -> Self {
        Self {
            document: document.into(),
            phone_codes: phone_codes.into_iter().map(PhoneCode).collect(),
        }
    }
}

filter! {
    /// Which signature requests to list.
    SignatureRequestFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// For this document.
        document_id: CaseDocumentId => |id| Column::DocumentId.eq(id),
        /// At this status.
        status: SignatureStatus => |status| Column::Status.eq(status),
    }
}

orders!(SignatureRequestOrder for signatures::SignatureRequest {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    SignatureQuery {
        /// The signature requests in your scope.
        signature_requests: SignatureRequest, SignatureRequestFilter, SignatureRequestOrder;
    }
}

payloads!(signing: Signing => RequestSignaturesPayload, ResendSignatureRequestPayload);
payloads!(document: Document => RemoveSignerPayload);
payloads!(reply: Reply => ReceiveSignatureCallPayload);

mutations! {
    SignatureMutation {
        /// Takes a signer off a document that is not yet signed, and cancels their requests.
        remove_signer(RemoveSignerInput) -> RemoveSignerPayload = remove_signer;
    }

    /// Asks one or two people to sign by text or phone, or attests that they have agreed.
    async fn request_signatures(
        &self,
        ctx: &Context<'_>,
        input: RequestSignaturesInput,
    ) -> Result<Option<RequestSignaturesPayload>> {
        settle(perform(ctx, input, request).await.map(Signing::from).map(Some))
    }

    /// Asks a signer again, with a new code. Earlier codes stay good until they expire.
    async fn resend_signature_request(
        &self,
        ctx: &Context<'_>,
        input: ResendSignatureRequestInput,
    ) -> Result<Option<ResendSignatureRequestPayload>> {
        settle(perform(ctx, input, resend).await.map(Signing::from).map(Some))
    }

    /// For the county's phone system: passes on the code and birth date that a caller keyed in.
    async fn receive_signature_call(
        &self,
        ctx: &Context<'_>,
        input: ReceiveSignatureCallInput,
    ) -> Result<Option<ReceiveSignatureCallPayload>> {
        settle(perform(ctx, input, receive_call).await.map(Some))
    }
}
